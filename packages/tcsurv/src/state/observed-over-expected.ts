/** Beyond the last band: the Weibull shape of the hazard from this `band` on, in the age plus an `offset`, and the variance of that estimate. */
export type Tail = Readonly<Record<"band" | "shape" | "offset" | "variance", number>>;

/**
 * With left truncation, the hazard past the age `from`: a power of the age over `centre`, at a `rate` times the
 * case's own hazard in the `time` after one fixed `entry`.
 */
export type OldAge = Readonly<
  Record<"from" | "entry" | "time" | "rate" | "centre" | "shape" | "variance", number>
>;

/** How a hazard is extrapolated beyond the end of follow-up. */
export interface Extrapolation {
  readonly tail?: Tail;
  readonly oldAge?: OldAge;
}

/** Observed events over those that the held-out curves expected, which a forecast allows for. Ages count from any entry. */
export interface ObservedOverExpected extends Extrapolation {
  /** By age: the events seen over those expected, and the variance of that ratio's logarithm. Few rows lasted beyond the last end. */
  readonly bands: readonly { readonly end: number; readonly ratio: number; readonly variance: number }[];
  readonly competing?: Extrapolation;
  /** The factor of the season that the curves already hold, in even stretches of age up to the last end. */
  readonly seasonMet?: readonly number[];
  /** The variances of the hazard's logarithm between clusters, and between periods of the calendar. */
  readonly betweenClusters: number;
  readonly betweenPeriods: number;
}
