import type { Features } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
import { curvesOf, firstAtOrBelow } from "@tcsurv/core/support";
import type { GridCurves } from "../curves.ts";
import { type Family, noEnd } from "./family.ts";

/** The family of bounds L_τ. */
export interface Candidates extends GridCurves {
  readonly censoringFloor: number;
}

/** One of the family: everything that a bound depends on. */
export interface BoundDefinition extends Candidates {
  readonly tau: number;
}

/**
 * What set a bound: the row's survival curve; its censoring curve reaching the floor; the last
 * training time; or calibration, which could support nothing above 0.
 */
export type Limit = "survival" | "censoring" | "follow-up" | "calibration";

export interface Bounds {
  readonly lowerBound: Float64Array;
  readonly limitedBy: readonly Limit[];
}

/** The latest step that a bound may take, at or before `step`: the first where G reaches the floor. */
function cappedStep(step: number, censoring: ReturnType<Curves>, floor: number): number {
  return step === 0 || censoring(step - 1, floor) > floor ? step : firstAtOrBelow(censoring, step, floor);
}

/** Covered means T ≥ L_τ. One pass along a row's curve serves every τ, since the bound only moves later. */
export function lowerBounds(censoringFloor: number): Family {
  return ({ survival, censoring }, taus, { lower }) => {
    const lastStep = cappedStep(survival.length - 1, (j) => censoring[j], censoringFloor);
    for (let k = 0, step = 0; k < taus.length; k++) {
      while (step < lastStep && survival[step] > 1 - taus[k]) step++;
      lower[k] = taus[k] === 0 ? noEnd : step;
    }
  };
}

/**
 * L_τ for each row. `visit` is lent each row's survival curve, which is costly to compute again:
 * on the grid, and then at `moreTimes`.
 */
export function predictBounds(
  candidates: Candidates,
  tau: number,
  features: Features,
  visit?: (row: number, curve: (step: number) => number) => void,
  moreTimes?: Float64Array,
): Bounds {
  const { times } = candidates;
  const survival = curvesOf(
    candidates.survival,
    features,
    moreTimes ? Float64Array.of(...times, ...moreTimes) : times,
  );
  const censoring = curvesOf(candidates.censoring, features, times);
  const lowerBound = new Float64Array(features.rows);
  const limitedBy = new Array<Limit>(features.rows);
  for (let row = 0; row < features.rows; row++) {
    const curve = survival(row);
    visit?.(row, curve);
    const { step, limit } = boundOf(candidates, tau, curve, censoring(row));
    lowerBound[row] = step === noEnd ? 0 : times[step];
    limitedBy[row] = limit;
  }
  return { lowerBound, limitedBy };
}

/** One row's L_τ, as a step of the grid. It reads only a few points of each curve. */
export function boundOf(
  { times, censoringFloor }: Candidates,
  tau: number,
  survival: ReturnType<Curves>,
  censoring: ReturnType<Curves>,
): { step: number; limit: Limit } {
  if (tau === 0) return { step: noEnd, limit: "calibration" };
  const reached = firstAtOrBelow(survival, times.length, 1 - tau);
  const last = Math.min(reached, times.length - 1);
  const step = cappedStep(last, censoring, censoringFloor);
  if (step === reached) return { step, limit: "survival" };
  return { step, limit: step < last ? "censoring" : "follow-up" };
}
