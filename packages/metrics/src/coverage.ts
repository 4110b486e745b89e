import type { BoundDefinition, Calibration } from "@tcsurv/calibration";
import {
  betaLimit,
  CoverageSums,
  designOf,
  forEachInfluence,
  type Influence,
  type Population,
  populationOf,
  rowsByCluster,
} from "@tcsurv/calibration/internal";
import { type RunOptions, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { groupRows, range } from "@tcsurv/core/numerics";
import { type CaseData, checkData, runEntries } from "@tcsurv/core/support";
import * as v from "valibot";

/** The share of some rows that reached their bound. */
export interface Coverage {
  readonly rows: number;
  /** The one-step estimate of the share with T ≥ L. Being unbiased, it can stray outside the bracket, or above 1. */
  readonly estimate: number;
  /** Its 95% confidence interval. */
  readonly interval: readonly [number, number];
  /** With no model at all: rows censored before their bound counted as not covered, and then as covered. */
  readonly bracket: readonly [number, number];
}

/** The same for one level of a column. */
export interface SubgroupCoverage extends Coverage {
  readonly column: string;
  readonly level: string;
}

export interface CoverageOptions extends RunOptions {
  /** Ways to divide the rows, each with a level for every row. */
  readonly by?: readonly { readonly column: string; readonly levels: ArrayLike<string> }[];
}

/** One way to divide rows, with a level for every row. */
export type Subgroups = NonNullable<CoverageOptions["by"]>[number];

/** What each row says of its own bound, kept so that the rows can be divided in any way afterwards. */
export class CoverageEvidence {
  readonly lowerBound: Float64Array;
  readonly population: Population;
  private readonly upperBound: Float64Array;
  private readonly data: CaseData;
  /** Four numbers a row, in the order that `set` takes them. */
  private readonly terms: Float64Array;

  /** Only the rows of the `population` count, and with its weights. */
  constructor(data: CaseData, population: Population = populationOf(data, rowsByCluster(data))) {
    this.data = data;
    this.population = population;
    this.lowerBound = new Float64Array(data.time.length);
    this.upperBound = new Float64Array(data.time.length);
    this.terms = new Float64Array(4 * data.time.length);
  }

  /** `times` is the grid of the influence's ends. */
  set(
    row: number,
    times: Float64Array,
    { ends, value, plugIn, impliedMean, impliedSquare }: Influence,
  ): void {
    this.lowerBound[row] = times[ends.lower[0]] ?? 0;
    this.upperBound[row] = times[ends.upper[0]] ?? Infinity;
    this.terms.set([value[0], plugIn[0], impliedMean[0], impliedSquare[0]], 4 * row);
  }

  /** `tail` is the chance that the coverage lies beyond either one end of its interval. */
  coverage(
    by: readonly Subgroups[],
    tail = 0.025,
  ): Coverage & { readonly subgroups: readonly SubgroupCoverage[] } {
    return {
      ...this.coverageOf(range(this.population.rows.length), tail),
      subgroups: this.subgroups(by, tail),
    };
  }

  /** Among some rows of the data. */
  among(rows: Int32Array): Coverage {
    const isIn = new Set(rows);
    return this.coverageOf(
      range(this.population.rows.length).filter((place) => isIn.has(this.population.rows[place])),
      0.025,
    );
  }

  /** Those whose estimate is below `level`. It spares the others their limits. */
  subgroupsBelow(by: readonly Subgroups[], level: number, tail: number): SubgroupCoverage[] {
    const { rows, design } = this.population;
    const { weights } = design.sampling;
    const excess = (members: number[]): number =>
      members.reduce((total, place) => total + weights[place] * (this.terms[4 * rows[place]] - level), 0);
    return this.subgroups(by, tail, (members) => excess(members) < 0);
  }

  private subgroups(
    by: readonly Subgroups[],
    tail: number,
    isWanted?: (members: number[]) => boolean,
  ): SubgroupCoverage[] {
    return by.flatMap(({ column, levels }) =>
      [...groupRows(Array.from(this.population.rows, (row) => levels[row]))]
        .filter(([, members]) => isWanted?.(members) ?? true)
        .map(([level, members]) => ({ column, level, ...this.coverageOf(members, tail) })),
    );
  }

  private coverageOf(places: Iterable<number>, tail: number): Coverage {
    const { time, event, competed } = this.data;
    const {
      rows,
      design: { sampling },
    } = this.population;
    const design = designOf(sampling, places);
    const sums = new CoverageSums(design, 1);
    const terms = new Float64Array(4);
    const [value, plugIn, impliedMean, impliedSquare] = [0, 1, 2, 3].map((k) => terms.subarray(k, k + 1));
    let reached = 0;
    let missed = 0;
    for (const place of places) {
      const row = rows[place];
      const weight = sampling.weights[place];
      for (let k = 0; k < 4; k++) terms[k] = this.terms[4 * row + k];
      sums.add(place, { value, plugIn, impliedMean, impliedSquare });
      const y = competed?.[row] ? Infinity : time[row];
      const lower = this.lowerBound[row];
      const upper = this.upperBound[row];
      if (y >= lower && (upper === Infinity || (event[row] && y <= upper))) reached += weight;
      else if (event[row] || y >= upper) missed += weight;
    }
    const [moments] = sums.moments();
    return {
      rows: design.cases,
      estimate: moments.estimate,
      interval: [betaLimit(moments, design, tail, "lower"), betaLimit(moments, design, tail, "upper")],
      bracket: [reached / design.weight, 1 - missed / design.weight],
    };
  }
}

/** How often calibrated bounds hold on rows that played no part in making them. `bounds` is what `calibrate` returns. */
export async function coverage(
  data: SurvivalData,
  bounds: BoundDefinition,
  options: CoverageOptions = {},
): Promise<Coverage & { readonly subgroups: readonly SubgroupCoverage[] }> {
  const entries = { by: v.optional(fields.object<NonNullable<CoverageOptions["by"]>>()), ...runEntries };
  const { by = [], ...run } = parseOptions("coverage", entries, options);
  checkData(data);
  if ((bounds as Partial<Calibration>).thresholds?.some(({ group }) => group !== null))
    throw new TcsurvError(
      "bad-option",
      "These bounds have a τ for each of their `groups`. Calibrate and check each group on its own, or use evaluate().",
    );
  if (by.some(({ levels }) => levels.length !== data.time.length))
    throw new TcsurvError("bad-option", "`by` must have a level for every row.");
  const evidence = new CoverageEvidence(data);
  await forEachInfluence(
    data,
    bounds,
    Float64Array.of(bounds.tau),
    (row, influence) => evidence.set(row, bounds.times, influence),
    run,
  );
  return evidence.coverage(by);
}
