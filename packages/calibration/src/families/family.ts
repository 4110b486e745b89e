import { firstAtOrBelow } from "@tcsurv/core/support";

/** One row's curves on the grid. */
export interface RowCurves {
  /** S: the chance that no event of any kind has happened. */
  readonly survival: Float64Array;
  /** G. */
  readonly censoring: Float64Array;
  /** Q: the chance that a competing event has happened, after which a case is covered for good. By default 0. */
  readonly competing?: Float64Array;
  /** For curves that are given the time survived: G at that time, by which `censoring` was divided. By default 1. */
  readonly observed?: number;
}

/** For each τ, the steps of the grid from which and up to which the event may fall for the case to be covered. */
export interface Ends {
  readonly lower: Int32Array;
  readonly upper: Int32Array;
}

/** In `Ends`: the candidate has no such end. */
export const noEnd = -1;

/**
 * A kind of promise: nested candidates, which cover less as τ rises. It writes the ends that it has for one row.
 * Those and the row's curves fix M, the chance of being covered, and everything else follows from M.
 */
export type Family = (curves: RowCurves, taus: Float64Array, ends: Ends) => void;

/** The chance that the event of interest has not happened by a step. */
export function sparedAt({ survival, competing }: RowCurves, step: number): number {
  return competing ? survival[step] + competing[step] : survival[step];
}

/** The latest step that an end may take: the first where G reaches the floor, or else the last. */
export function lastStepOf({ censoring, observed = 1 }: RowCurves, censoringFloor: number): number {
  return firstAtOrBelow((step) => censoring[step] * observed, censoring.length - 1, censoringFloor);
}
