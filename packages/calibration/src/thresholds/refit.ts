import type { Features, RunOptions } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { type CaseData, subsample } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";
import { caseCurvesOf, forEachCaseCurves } from "../curves/reading.ts";
import { type CandidateEnds, candidateEnds, noEnd, type PromiseKind } from "../kinds/kind.ts";
import type { Landmark } from "./landmarks.ts";

// With cross-fitting, the bounds come from a refit, which is not the fits that were calibrated. Under ties it can move
// every bound up a step that no fold took. So its bounds may be no bolder overall than the held-out ones.

/**
 * Adds how much more risk some curves see in each of the refit's candidates than in the held-out bound. Either fit thinks
 * the other's bounds rash wherever the two disagree, but with opposite signs here, so a refit is not punished for being sharper.
 */
function addExcess(
  totals: Float64Array,
  curves: CaseCurves,
  { lower, upper }: CandidateEnds,
  heldOutEnds: CandidateEnds,
  weight: number,
): void {
  const riskOf = (from: number, to: number): number =>
    (from > curves.reached + 1 ? 1 - curves.survival(from - 1) : 0) +
    (to === noEnd ? 0 : curves.survival(to));
  const allowed = riskOf(heldOutEnds.lower[0], heldOutEnds.upper[0]);
  for (let k = 0, risk = 0; k < totals.length; k++) {
    if (k === 0 || lower[k] !== lower[k - 1] || upper[k] !== upper[k - 1]) risk = riskOf(lower[k], upper[k]);
    totals[k] += weight * (risk - allowed);
  }
}

/** Curves, and the rows' features as they take them. */
export interface RowsAndCurves {
  readonly curves: GridCurves;
  readonly features: Features;
}

/** A population, and its candidates up to the one that the held-out fits allow. */
export interface AllowedCandidates extends Landmark {
  readonly taus: Float64Array;
}

/** The two fits are compared row by row, so a sample of this many settles it. */
const mostCompared = 500;

/** Gives, for each population, the index of the last candidate at which the refit is no bolder. The first has every row. */
export function refitGuard(
  data: CaseData,
  heldOutCurves: GridCurves,
  refit: RowsAndCurves,
  { kind, ...run }: RunOptions & { readonly kind: PromiseKind },
): (populations: readonly AllowedCandidates[]) => Promise<number[]> {
  return async (populations) => {
    const samples = populations.map(({ rows, design, lasted, taus, censoringFloor }) => {
      // Populations that overlap choose much the same rows.
      const isCompared = new Set(subsample({}, rows, mostCompared, "compared").rows);
      const weights = new Map<number, number>();
      for (const [place, row] of rows.entries())
        if (isCompared.has(row)) weights.set(row, design.sampling.weights[place]);
      const [find, findHeldOut] = [taus, taus.subarray(-1)].map((some) =>
        kind.candidates(heldOutCurves.times.length, some, censoringFloor),
      );
      return {
        weights,
        lasted,
        find,
        findHeldOut,
        ends: candidateEnds(taus.length),
        totals: taus.map(() => 0),
      };
    });
    const rows = populations[0].rows.filter((row) => samples.some(({ weights }) => weights.has(row)));
    const heldOutAt = caseCurvesOf(heldOutCurves, selectFeatureRows(data.features, rows));
    const heldOutEnds = candidateEnds(1);
    let place = 0;
    const add = (row: number, refitted: CaseCurves): void => {
      const heldOut = heldOutAt(place++);
      for (const { weights, lasted, find, findHeldOut, ends, totals } of samples) {
        const weight = weights.get(row);
        if (!weight) continue;
        const both = [refitted.given(lasted - 1), heldOut.given(lasted - 1)];
        find(both[0], ends);
        findHeldOut(both[1], heldOutEnds);
        for (const curves of both) addExcess(totals, curves, ends, heldOutEnds, weight);
      }
    };
    await forEachCaseCurves(refit.curves, refit.features, rows, add, run);
    return samples.map(({ totals }, p) =>
      totals.findLastIndex((total) => total <= 1e-12 * populations[p].design.weight),
    );
  };
}
