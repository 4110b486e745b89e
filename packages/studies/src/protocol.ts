import type { PromiseSettings } from "@tcsurv/calibration/internal";
import type { Library } from "@tcsurv/stacking";
import type { StudyMethod } from "./method.ts";
import type { MethodName } from "./methods.ts";
import type { Cohort } from "./samples.ts";
import type { Setting } from "./setting.ts";

/** How one method did on one data set. */
export interface MethodResult<Own extends string = never> {
  readonly method: MethodName | Own;
  /** Its name in `libraries`. */
  readonly library?: string;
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
export interface Trial<Own extends string = never> {
  /** Stands for the learners, methods, promise and seed, so that different studies are never mixed. */
  readonly design: string;
  /** Digests by which an edit under the same name is noticed on resuming. Keep them with the trial. */
  readonly fingerprint?: Readonly<Record<string, string>>;
  readonly setting: string;
  readonly n: number;
  readonly rep: number;
  /** The mean of the test rows' true α-quantiles. Null for a cohort, and where each result has its own. */
  readonly meanQuantile: number | null;
  readonly results: readonly MethodResult<Own>[];
}

/** Which data set a trial is of. */
export interface Job {
  readonly source: Setting | Cohort;
  readonly n: number;
  readonly rep: number;
}

/** The learners for S and for G. Each is left out where `fit` is to choose it. */
export interface Libraries {
  readonly survival?: Library;
  readonly censoring?: Library;
}

/** What every trial of a study shares. */
export interface Protocol extends Libraries {
  readonly knownCensoring: boolean;
  readonly methods: readonly (MethodName | StudyMethod)[];
  readonly promise: PromiseSettings;
  readonly seed: number;
  readonly testRows?: number;
  /** Only if one was given, since the default otherwise depends on the number of rows. */
  readonly givenFloor?: number;
  readonly interval?: boolean;
  readonly survived?: readonly number[];
  readonly libraries?: Readonly<Record<string, Libraries>>;
}

/** Each pair of S and G that a study runs. It has a name if it is one of `libraries`. */
export function librariesOf({ survival, censoring, libraries }: Protocol): (Libraries & { name?: string })[] {
  if (!libraries) return [{ survival, censoring }];
  return Object.entries(libraries).map(([name, given]) => ({
    name,
    survival: given.survival ?? survival,
    censoring: given.censoring ?? censoring,
  }));
}
