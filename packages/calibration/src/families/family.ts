/** One row's curves on the grid. */
export interface RowCurves {
  /** S: the chance that no event of any kind has happened. */
  readonly survival: Float64Array;
  /** G. */
  readonly censoring: Float64Array;
  /** Q: the chance that a competing event has happened, after which a case is covered for good. By default 0. */
  readonly competing?: Float64Array;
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
