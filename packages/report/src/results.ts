import type { CoverageEstimate, Limit, PromiseOptions } from "@tcsurv/calibration";
import type { Warning } from "@tcsurv/core";
import type { CalibrationGroup, Coverage, DCalibration, Importance, SubgroupCoverage } from "@tcsurv/metrics";
import type { LearnerScore } from "@tcsurv/stacking";
import type { Encoding, LeftOut, OutcomeOptions } from "@tcsurv/table";

export interface StackSummary {
  readonly learners: readonly LearnerScore[];
  readonly risk: number | null;
}

/** What a fit found, as plain data. It holds no rows. */
export interface FitSummary {
  readonly promise: Required<PromiseOptions>;
  readonly outcome: OutcomeOptions;
  /** The unit of time, if the data's cells showed it. */
  readonly unit?: string;
  readonly seed: number;
  /** With "crossFit", every row trains and calibrates; with "split", each does one or the other. */
  readonly method: "crossFit" | "split";
  /** With a `count`, this and the next three count cases. */
  readonly rows: number;
  readonly events: number;
  readonly trainingRows: number;
  readonly calibrationRows: number;
  /** The last training time. The curves are guesses beyond it, and no bound exceeds it. */
  readonly followUp: number;
  readonly columns: Encoding;
  readonly leftOut: readonly LeftOut[];
  readonly survival: StackSummary;
  readonly censoring: StackSummary;
  /** At the chosen τ. */
  readonly coverage: CoverageEstimate;
  /** At every candidate τ. */
  readonly table: readonly CoverageEstimate[];
  /** The bounds of the calibration rows, or of 10,000 of them. */
  readonly bounds: {
    readonly rows: number;
    /** The 0th to the 100th. */
    readonly percentiles: readonly number[];
    readonly limitedBy: Readonly<Record<Limit, number>>;
  };
  /** Only with cross-fitting. */
  readonly scores?: HeldOutScores;
  readonly warnings: readonly Warning[];
  /** Those of the warnings that put the promise itself in question. */
  readonly doubts: readonly Warning[];
}

/** One row's survival curve and bound. */
export interface ExampleCurve {
  readonly label: string;
  readonly times: readonly number[];
  readonly survival: readonly number[];
  readonly lowerBound: number;
}

/** How good a model's curves are. A score is null where the rows cannot give it. */
export interface Scores {
  /** Both concordances rank rows by the area under their curves. */
  readonly harrell: number | null;
  readonly uno: number | null;
  /** At the evaluation's `at`. */
  readonly auc: number | null;
  /** At each of the evaluation's `times`. */
  readonly brier: readonly (number | null)[];
  readonly integratedBrier: number | null;
  readonly calibration: readonly CalibrationGroup[];
  readonly dCalibration: DCalibration;
}

/** A fit's curves, scored on rows that each had no part in its own. */
export interface HeldOutScores {
  readonly times: readonly number[];
  readonly at: number;
  readonly model: Scores;
  readonly kaplanMeier: Scores;
  /** A plain Cox model on the same folds. Null if it could not be fitted. */
  readonly cox: Scores | null;
}

/** A model's scores on held-out rows, as plain data. */
export interface Evaluation {
  readonly promise: Required<PromiseOptions>;
  readonly outcome: OutcomeOptions;
  readonly unit?: string;
  readonly rows: number;
  readonly events: number;
  readonly coverage: Coverage;
  readonly subgroups: readonly SubgroupCoverage[];
  readonly times: readonly number[];
  readonly at: number;
  readonly model: Scores;
  /** The baseline: these rows' own Kaplan–Meier curve, the best that can be done without features. */
  readonly kaplanMeier: Scores;
  readonly importance: readonly Importance[];
  readonly warnings: readonly Warning[];
  /** Those of the warnings that put the promise in question: the fit's, and any about these rows. */
  readonly doubts: readonly Warning[];
}
