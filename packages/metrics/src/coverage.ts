import type { BoundDefinition } from "@tcsurv/calibration";
import {
  betaLimit,
  CoverageSums,
  designOf,
  type Influence,
  rowsByCluster,
  type Sampling,
  visitInfluences,
} from "@tcsurv/calibration/internal";
import { type RunOptions, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { gather, groupRows } from "@tcsurv/core/numerics";
import { checkData, runEntries } from "@tcsurv/core/support";
import * as v from "valibot";

export interface Coverage {
  readonly rows: number;
  /** The one-step estimate of the share with T ≥ L. Being unbiased, it can stray outside the bracket, or above 1. */
  readonly estimate: number;
  /** Its 95% confidence interval. */
  readonly interval: readonly [number, number];
  /** With no model at all: rows censored before their bound counted as not covered, and then as covered. */
  readonly bracket: readonly [number, number];
}

export interface SubgroupCoverage extends Coverage {
  readonly column: string;
  readonly level: string;
}

export interface CoverageOptions extends RunOptions {
  /** Ways to divide the rows, each with a level for every row. */
  readonly by?: readonly { readonly column: string; readonly levels: ArrayLike<string> }[];
}

/** The coverage of some of the rows. */
class Tally {
  private readonly sums: CoverageSums;
  private reached = 0;
  private missed = 0;

  constructor(sampling: Sampling, rows: Iterable<number>) {
    this.sums = new CoverageSums(designOf(sampling, rows), 1);
  }

  add(row: number, influence: Influence, hasReached: boolean, event: number): void {
    const weight = this.sums.design.sampling.weights[row];
    this.sums.add(row, influence);
    if (hasReached) this.reached += weight;
    else this.missed += weight * event;
  }

  result(): Coverage {
    const { design } = this.sums;
    const [moments] = this.sums.moments();
    return {
      rows: design.cases,
      estimate: moments.estimate,
      interval: [betaLimit(moments, design, 0.025, "lower"), betaLimit(moments, design, 0.025, "upper")],
      bracket: [this.reached / design.weight, 1 - this.missed / design.weight],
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
  if (by.some(({ levels }) => levels.length !== data.time.length))
    throw new TcsurvError("bad-option", "`by` must have a level for every row.");
  const rows = rowsByCluster(data);
  const overall = new Tally(data, rows);
  const tallies = by.map(({ levels }) => {
    const groups = groupRows(Array.from(rows, (row) => levels[row]));
    return new Map([...groups].map(([level, members]) => [level, new Tally(data, gather(rows, members))]));
  });
  await visitInfluences(
    data,
    bounds,
    Float64Array.of(bounds.tau),
    (row, influence) => {
      const hasReached = data.time[row] >= (bounds.times[influence.ends.lower[0]] ?? 0);
      for (const tally of [overall, ...by.map(({ levels }, k) => tallies[k].get(levels[row]))])
        tally?.add(row, influence, hasReached, data.event[row]);
    },
    run,
  );
  const subgroups = by.flatMap(({ column }, k) =>
    [...tallies[k]].map(([level, tally]) => ({ column, level, ...tally.result() })),
  );
  return { ...overall.result(), subgroups };
}
