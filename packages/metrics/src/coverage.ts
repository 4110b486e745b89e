import type { BoundDefinition } from "@tcsurv/calibration";
import { betaLimit, CoverageSums, predictBounds, visitInfluences } from "@tcsurv/calibration/internal";
import { type RunOptions, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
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

class Tally {
  readonly sums = new CoverageSums(1);
  rows = 0;
  weight = 0;
  reached = 0;
  missed = 0;

  result(): Coverage {
    const moments = this.sums.moments(0);
    return {
      rows: this.rows,
      estimate: moments.estimate,
      interval: [betaLimit(moments, 0.025, "lower"), betaLimit(moments, 0.025, "upper")],
      bracket: [this.reached / this.weight, 1 - this.missed / this.weight],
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
  const { lowerBound } = predictBounds(bounds, bounds.tau, data.features);
  const overall = new Tally();
  const tallies = by.map(() => new Map<string, Tally>());
  const talliesOf = (row: number): Tally[] =>
    by.map(({ levels }, k) => {
      const tally = tallies[k].get(levels[row]) ?? new Tally();
      tallies[k].set(levels[row], tally);
      return tally;
    });

  await visitInfluences(
    data,
    bounds,
    Float64Array.of(bounds.tau),
    (row, influence) => {
      const weight = data.weights[row];
      for (const tally of [overall, ...talliesOf(row)]) {
        tally.sums.add(influence, weight, data.clusters?.[row]);
        tally.rows++;
        tally.weight += weight;
        if (data.time[row] >= lowerBound[row]) tally.reached += weight;
        else tally.missed += weight * data.event[row];
      }
    },
    run,
  );
  const subgroups = by.flatMap(({ column }, k) =>
    [...tallies[k]].map(([level, tally]) => ({ column, level, ...tally.result() })),
  );
  return { ...overall.result(), subgroups };
}
