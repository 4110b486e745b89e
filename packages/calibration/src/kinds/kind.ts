import { firstAtOrBelow } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";

/** The nested family of lower prediction bounds L_τ, from which calibration chooses one. */
export interface Candidates extends GridCurves {
  readonly censoringFloor: number;
  /** Whether each has an upper end too. */
  readonly interval?: boolean;
}

/** One of the family: everything that a bound depends on. */
export interface BoundDefinition extends Candidates {
  readonly tau: number;
}

/**
 * What set a bound: the row's survival curve; its censoring curve reaching the floor; the last
 * training time; or calibration, which could support nothing above 0 or the time survived.
 */
export type Limit = "survival" | "censoring" | "follow-up" | "calibration";

/** In place of a step: the candidate has no such end. */
export const noEnd = -1;

/** The steps of the grid from which and up to which a case's event may fall for it to be covered. */
export interface Ends {
  readonly lower: number;
  readonly upper: number;
  readonly limitedBy: Limit;
}

export const noEnds = (limitedBy: Limit): Ends => ({ lower: noEnd, upper: noEnd, limitedBy });

/** The same for each of several τ. */
export interface CandidateEnds {
  readonly lower: Int32Array;
  readonly upper: Int32Array;
}

export function candidateEnds(count: number): CandidateEnds {
  return { lower: new Int32Array(count).fill(noEnd), upper: new Int32Array(count).fill(noEnd) };
}

export interface KindDefinition {
  /** The level of a case's curve at which its lower end lies. It falls as τ rises. */
  lowerLevel(tau: number): number;
  /** Likewise for any upper end, and rising with τ. */
  readonly upperLevel?: (tau: number) => number;
  /** What a covered case will do, and what one did. */
  readonly covered: { readonly will: string; readonly did: string };
  /** What a saved model's reader must know of. */
  readonly requires: readonly string[];
}

/**
 * A kind of promise: nested candidates, which cover less as τ rises. No end passes the first step at which G is at
 * the floor, or the last of the grid's `steps`: a lower end stops there, and an upper one is dropped.
 */
export class PromiseKind {
  readonly definition: KindDefinition;

  constructor(definition: KindDefinition) {
    this.definition = definition;
  }

  /** For prediction: the ends at one τ, from a few points of each curve. */
  ends(curves: CaseCurves, steps: number, tau: number, floor: number): Ends {
    const { lowerLevel, upperLevel } = this.definition;
    const { censoring } = curves.chances;
    const first = curves.reached + 1;
    const isObserved = (step: number): boolean => step === 0 || censoring(step - 1, floor) > floor;
    if (tau === 0) return noEnds("calibration");
    if (!isObserved(first)) return noEnds("censoring");
    const fallenTo = (level: number): number =>
      first + firstAtOrBelow((j) => curves.survival(first + j), steps - first, level);

    const crossing = fallenTo(lowerLevel(tau));
    const last = Math.min(crossing, steps - 1);
    const lower = isObserved(last) ? last : firstAtOrBelow(censoring, last, floor);
    const upper = upperLevel ? fallenTo(upperLevel(tau)) : steps;
    return {
      lower,
      upper: upper < steps && isObserved(upper) ? upper : noEnd,
      limitedBy: lower === crossing ? "survival" : lower < last ? "censoring" : "follow-up",
    };
  }

  /**
   * For calibration: writes the same ends at every one of the rising `taus`, from one pass along a case's curve.
   * Gives the number of τ, from the first, at which the curve itself sets the lower end.
   */
  candidates(
    steps: number,
    taus: Float64Array,
    floor: number,
  ): (curves: CaseCurves, out: CandidateEnds) => number {
    const { lowerLevel, upperLevel } = this.definition;
    const lowerLevels = taus.map(lowerLevel);
    const upperLevels = upperLevel && taus.map(upperLevel);
    return (curves, { lower, upper }) => {
      const first = curves.reached + 1;
      const last = firstAtOrBelow((step) => curves.censoring(step), steps - 1, floor);
      let step = first;
      let survival = curves.survival(step);
      let setByCurve = 0;
      for (let k = 0; k < taus.length; k++) {
        while (step < last && survival > lowerLevels[k]) survival = curves.survival(++step);
        lower[k] = taus[k] > 0 && last >= first ? step : noEnd;
        if (last >= first && survival <= lowerLevels[k]) setByCurve = k + 1;
      }
      if (!upperLevels) return setByCurve;
      step = first;
      for (let k = taus.length - 1; k >= 0; k--) {
        while (step <= last && curves.survival(step) > upperLevels[k]) step++;
        upper[k] = taus[k] > 0 && step <= last ? step : noEnd;
      }
      return setByCurve;
    };
  }
}
