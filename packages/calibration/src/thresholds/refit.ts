import type { Executor, Features, RunOptions } from "@tcsurv/core";
import { type CaseData, subsample } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";
import { visitCurves } from "../curves/reading.ts";
import { type CandidateEnds, candidateEnds, noEnd, type PromiseKind } from "../kinds/kind.ts";
import type { Landmark } from "./landmarks.ts";

// With cross-fitting, the bounds come from a refit, which is not the fits that were checked. Under ties it can move
// every bound up a step that no fold took. So its bounds may be no bolder overall than the checked ones.

/** The risk that a row's own curve gives each candidate. A refit that is merely sharper has later bounds, but no more of this. */
function addRisks(
  totals: Float64Array,
  curves: CaseCurves,
  { lower, upper }: CandidateEnds,
  weight: number,
): void {
  let risk = 0;
  for (let k = 0; k < totals.length; k++) {
    if (k === 0 || lower[k] !== lower[k - 1] || upper[k] !== upper[k - 1]) {
      risk = lower[k] > curves.reached + 1 ? 1 - curves.survival(lower[k] - 1) : 0;
      if (upper[k] !== noEnd) risk += curves.survival(upper[k]);
    }
    totals[k] += weight * risk;
  }
}

/** Curves, and the rows' features as they take them. */
export interface RowsAndCurves {
  readonly curves: GridCurves;
  readonly features: Features;
}

/** A population, and its candidates up to the one that the checked fits allow. */
export interface Allowed extends Landmark {
  readonly taus: Float64Array;
}

/** The two fits are compared row by row, so a sample of this many settles it. */
const mostCompared = 500;

/** Gives, for each population, the index of the last candidate at which the refit is no bolder. The first has every row. */
export function refitGuard(
  data: CaseData,
  checked: GridCurves,
  refit: RowsAndCurves,
  { kind, ...run }: RunOptions & { readonly kind: PromiseKind },
): (populations: readonly Allowed[]) => Promise<number[]> {
  return async (populations) => {
    const samples = populations.map(({ rows, design, lasted, taus, censoringFloor }) => {
      // Populations that overlap choose much the same rows.
      const isCompared = new Set(subsample({}, rows, mostCompared, "compared").rows);
      const weights = new Map<number, number>();
      for (const [place, row] of rows.entries())
        if (isCompared.has(row)) weights.set(row, design.sampling.weights[place]);
      return {
        weights,
        lasted,
        ends: candidateEnds(taus.length),
        find: kind.candidates(checked.times.length, taus, censoringFloor),
      };
    });
    const rows = populations[0].rows.filter((row) => samples.some(({ weights }) => weights.has(row)));
    const risksOf = async (
      { curves, features }: RowsAndCurves,
      executor?: Executor,
    ): Promise<Float64Array[]> => {
      const totals = populations.map(({ taus }) => taus.map(() => 0));
      const add = (row: number, own: CaseCurves): void =>
        samples.forEach(({ weights, lasted, ends, find }, p) => {
          const weight = weights.get(row);
          if (!weight) return;
          const conditional = own.given(lasted - 1);
          find(conditional, ends);
          addRisks(totals[p], conditional, ends, weight);
        });
      await visitCurves(curves, features, rows, add, { ...run, executor });
      return totals;
    };
    const [ofRefit, ofChecked] = await Promise.all([
      risksOf(refit, run.executor),
      risksOf({ curves: checked, features: data.features }),
    ]);
    return populations.map(({ design }, p) => {
      const allowed = (ofChecked[p].at(-1) as number) + 1e-12 * design.weight;
      return ofRefit[p].findLastIndex((total) => total <= allowed);
    });
  };
}
