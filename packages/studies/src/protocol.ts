import type { PromiseSettings } from "@tcsurv/calibration/internal";
import type { Library } from "@tcsurv/stacking";
import type { MethodName } from "./methods.ts";

/** How one method did on one data set. */
export interface MethodResult {
  readonly method: MethodName;
  /** The group and the time survived, where the promise is made for each. */
  readonly cases?: string;
  /** The mean of the true P(T ≥ L | W) over the test rows; for a cohort, the share of its calibration part with T ≥ L. */
  readonly trueCoverage: number;
  /** The share of test rows with T ≥ L. */
  readonly testCoverage: number;
  /** Less any time survived or entry. For an interval, its width. */
  readonly meanBound: number;
  /** What the true quantiles give in its place, where that is not the trial's. */
  readonly meanQuantile?: number;
  /** For an interval: the share of cases with no upper bound, which the two means leave out. */
  readonly withoutUpper?: number;
}

/** One data set of a study. */
export interface Trial {
  /** Stands for the learners, methods, promise and seed, so that different studies are never mixed. */
  readonly design: string;
  readonly setting: string;
  readonly n: number;
  readonly rep: number;
  /** The mean of the test rows' true α-quantiles. Null for a cohort, and where each result has its own. */
  readonly meanQuantile: number | null;
  readonly results: readonly MethodResult[];
}

/** What every trial of a study shares. */
export interface Protocol {
  /** Each is left out where `fit` is to choose it. */
  readonly survival?: Library;
  readonly censoring?: Library;
  readonly knownCensoring: boolean;
  readonly methods: readonly MethodName[];
  readonly promise: PromiseSettings;
  readonly seed: number;
  readonly testRows?: number;
  /** Only if one was given, since the default otherwise depends on the number of rows. */
  readonly givenFloor?: number;
  readonly interval?: boolean;
  readonly survived?: readonly number[];
}
