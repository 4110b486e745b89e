import type { CoverageEstimate, DropoutSensitivity, Limit, PromiseOptions } from "@tcsurv/calibration";
import type { Warning } from "@tcsurv/core";
import type { OwnWords } from "@tcsurv/dataset";
import type { ObservedCurve } from "@tcsurv/describe";
import type {
  CalibrationGroup,
  Coverage,
  DCalibration,
  Importance,
  SubgroupCoverage,
  Validation,
} from "@tcsurv/metrics";
import type { LearnerScore } from "@tcsurv/stacking";
import type { Encoding, LeftOut, OutcomeOptions } from "@tcsurv/table";
import type { Outturn } from "./outturn.ts";

/** A stack's learners with their weights, and its own risk. */
export interface StackSummary {
  readonly learners: readonly LearnerScore[];
  readonly risk: number | null;
}

/** One group's own promise. */
export interface GroupSummary extends CoverageEstimate {
  /** In lower case. */
  readonly level: string;
  /** As the file spells it. */
  readonly name?: string;
  /** The longest time survived for which it has a promise. */
  readonly reach?: number;
  /** Those that calibrated it. */
  readonly rows: number;
  /** Counted from any entry. Null if none of the rows that were summarised is in the group. */
  readonly medianBound: number | null;
}

/** How much longer the cases that have lasted some time are promised. */
export interface RemainingLife {
  /** With `entry`, since then. */
  readonly survived: number;
  /** The quartiles of the bound less the time survived. */
  readonly remaining: readonly [number, number, number];
}

/** The Aalen–Johansen estimate, for all rows together, of the share that have ended in each way by each time. */
export interface Incidence {
  readonly times: readonly number[];
  readonly event: readonly number[];
  readonly competing: readonly number[];
}

/** A typical case's bound, less any entry, at each of some values of one column. */
export interface ColumnEffect {
  readonly column: string;
  readonly values: readonly (number | string)[];
  readonly bounds: readonly number[];
}

/** The contributions add up from the baseline to the lower bound, or with `at` to the risk. They describe the model, not causes. */
export interface Explanation {
  /** The bound, or risk, of a typical case that has lasted as long: each number at its median, each category at its most common level. */
  readonly baseline: number;
  readonly lowerBound: number;
  /** Both only if a risk is explained: the chance of the event by the time `at`, given the time survived or the entry. */
  readonly at?: number;
  readonly risk?: number;
  /** By the column's name. */
  readonly contributions: Readonly<Record<string, number>>;
  /** With `groups`: the part of that column's contribution that is due to the group's own τ, and not to its curves. */
  readonly ownCalibration?: { readonly column: string; readonly contribution: number };
  /** Present if the contributions say little of the case's risk, as when its bound is held down. */
  readonly notes?: readonly string[];
}

/** What one unit more of a column does in one regression, or one `level` against its `reference`. */
export interface Coefficient {
  readonly learner: string;
  readonly column: string;
  readonly level?: string;
  readonly reference?: string;
  /** A Cox model's estimate is above 0 where the event comes sooner, and an AFT model's where it comes later. */
  readonly scale: "logHazardRatio" | "logTimeRatio";
  readonly estimate: number;
  /** Absent if the learner has none, and with weights, counts, clusters or histories, for which `describeData` has the right ones. */
  readonly standardError?: number;
}

/**
 * A lone regression, in full. A case's score is the sum of each term's `estimate` times its value less its `centre`.
 * A term with a `level` has the value 1 in that level, and otherwise 0.
 */
export interface RiskEquation {
  readonly terms: readonly (Pick<Coefficient, "column" | "level" | "estimate"> & {
    readonly centre: number;
  })[];
  readonly baseline:
    | {
        /** The risk by a time is 1 − exp(−hazard × exp(score)), where the hazard is cumulative. */
        readonly family: "cox";
        readonly times: readonly number[];
        readonly hazards: readonly number[];
      }
    | {
        /** ln(T − delay) = location + score + scale × ε, but for a share `massAtZero` that ends at once. */
        readonly family: "weibull" | "exponential" | "lognormal" | "loglogistic";
        readonly location: number;
        readonly scale: number;
        readonly massAtZero: number;
        /** The time between checks, if events are found at those. */
        readonly delay: number;
      };
}

/** How the hazard has moved with the calendar, beyond what the curves say. */
export interface Drift {
  /** The hazard ratio for one year later, with its 95% limits. */
  readonly ratio: number;
  readonly lower: number;
  readonly upper: number;
  /** What the periods show, apart from any season. A saved model may not say. */
  readonly shape?: "flat" | "trend" | "step" | "turn" | "late-reporting" | "missing-early";
  /** The events in each period, which begins `from` a date and has its middle in `year`. The error is that of seen less expected. */
  readonly periods: readonly (Readonly<Record<"year" | "seen" | "expected" | "standardError", number>> & {
    readonly from: string;
  })[];
}

/** What a fit found, as plain data. It holds no rows, but for the time and outcome of the few that `reading` tells of. */
export interface FitSummary extends OwnWords {
  readonly promise: Required<Omit<PromiseOptions, "maxTau" | "dropoutHazard">> & PromiseOptions;
  /** Whether the promise is for a lower and an upper bound together. */
  readonly interval?: boolean;
  readonly outcome: OutcomeOptions;
  /** The study in words, as it was understood. */
  readonly reading?: readonly string[];
  /** The rows' own Kaplan–Meier curve, or one minus their incidence: for each group, if there are few. */
  readonly observed?: readonly ObservedCurve[];
  readonly seed: number;
  /** With "crossFit", every row trains and calibrates, unless there are so many that one fold is enough to calibrate; with "split", each does one or the other. */
  readonly method: "crossFit" | "split";
  /** With a `count`, this and the next three count cases. */
  readonly rows: number;
  readonly events: number;
  readonly trainingRows: number;
  readonly calibrationRows: number;
  /** With `subject`: how many histories the rows make. */
  readonly subjects?: number;
  /** The last training time, counted from any entry. The curves are guesses beyond it, and no bound exceeds it. */
  readonly followUp: number;
  /** With `entry` or `subject`: the last time at which a training row was observed, of which the same holds. */
  readonly lastExit?: number;
  /** How far apart the times of events lie, if they come in steps that are large beside the bounds. */
  readonly timeStep?: number;
  readonly columns: Encoding;
  readonly leftOut: readonly LeftOut[];
  readonly survival: StackSummary;
  readonly censoring: StackSummary;
  /** With `competing`: the curve of those events, and the incidence of both kinds. */
  readonly competing?: StackSummary;
  readonly incidence?: Incidence;
  /** With `trend`: its column, and the hazard ratio for a year of it, or for one unit if it holds plain numbers. */
  readonly trend?: {
    readonly column: string;
    readonly ratio: number;
    /** Of the ratio's logarithm. */
    readonly standardError?: number;
  };
  /** The coverage of new cases if those who drop out fare worse. A saved model may not have it. */
  readonly dropouts?: DropoutSensitivity & {
    /** Whether every censored case was taken for a dropout, since the file does not show which are. */
    readonly isAssumed: boolean;
    /** With `groups`: the one that these figures are for, where they are lowest. */
    readonly group?: string;
  };
  /** With `curves`: their columns' prefix, and the times that those were for. */
  readonly curves?: { readonly prefix: string; readonly times: readonly number[] };
  /** For a model that `update` made. All else in the summary is then of the new rows. */
  readonly update?: {
    /** How many updates there have been since the first fit. */
    readonly count: number;
    /** The share of the survival curve that comes from the old model, as it was or reshaped. */
    readonly kept: number;
    /** On a later export: the date after which the rows were new. */
    readonly since?: string;
    /** How the old model did on the new rows. */
    readonly before: {
      readonly verdict: Verdict;
      readonly coverage: Pick<Coverage, "estimate" | "interval">;
    };
  };
  /** For a dated file. */
  readonly drift?: Drift;
  /** With `groups`. `coverage` and `table` then describe one τ for all, which no bound uses. */
  readonly groups?: readonly GroupSummary[];
  /** Absent for a model that cannot take `survived`. */
  readonly remainingLife?: readonly RemainingLife[];
  /** For the columns that move the bound most, the strongest first. */
  readonly effects?: readonly ColumnEffect[];
  /** Of the regressions that have weight in the survival curve. Like `equation`, they are in `model.summary`, and not in a saved file's. */
  readonly coefficients?: readonly Coefficient[];
  /** If the survival curve is one Cox or AFT model, from which a risk can be worked out by hand. */
  readonly equation?: RiskEquation;
  /** At the chosen τ. */
  readonly coverage: CoverageEstimate;
  /** At every candidate τ. */
  readonly table: readonly CoverageEstimate[];
  /** The bounds of the calibration rows, or of a sample of them. Each counts by its weight. */
  readonly bounds: {
    readonly rows: number;
    /** The 0th to the 100th. */
    readonly percentiles: readonly number[];
    readonly limitedBy: Readonly<Record<Limit, number>>;
    /** With `entry` or `subject`: the percentiles of the bound less the entry. */
    readonly remaining?: readonly number[];
    /** With `interval`: how many have no upper bound, and the percentiles of the others' widths, if there are any. */
    readonly withoutUpper?: number;
    readonly widths?: readonly number[];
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
  readonly upperBound?: number;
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
  /** A plain Cox model on the same folds. Null if it could not be fitted, with competing events, or with over 200 features. */
  readonly cox: Scores | null;
}

/** What a check found. It is "undecided" if the rows are too few to tell. */
export type Verdict = "held" | "failed" | "undecided";

/** A model's scores on held-out rows, as plain data. */
export interface Evaluation extends OwnWords {
  /** "failed" if coverage is clearly below the promise, and "undecided" if these rows are too few to tell. */
  readonly verdict: Verdict;
  readonly promise: FitSummary["promise"];
  readonly interval?: boolean;
  readonly outcome: OutcomeOptions;
  readonly timeStep?: number;
  readonly trend?: FitSummary["trend"];
  readonly rows: number;
  readonly events: number;
  readonly subjects?: number;
  /**
   * Present if only what happened after a date was judged. `rows` and `events` then count the cases that were followed
   * after it, `coverage` is that of the new ones or else of the running ones, and there are no scores but any `validation`.
   */
  readonly since?: Outturn & { readonly date: string; readonly until: string };
  /** Why the verdict is as it is, in words, where the coverage alone does not say. */
  readonly reasons?: readonly string[];
  readonly coverage: Coverage;
  /** Among the rows that had lasted each of a few times, since any entry, with the median of how much longer they were promised. */
  readonly landmarks?: readonly (Coverage & { readonly survived: number; readonly remaining: number })[];
  /** Each `level` is in lower case, and its `name` as the file spells it. */
  readonly subgroups: readonly (SubgroupCoverage & { readonly name?: string })[];
  readonly times: readonly number[];
  readonly at: number;
  readonly model: Scores;
  /** The baseline: these rows' own Kaplan–Meier curve, the best that can be done without features. */
  readonly kaplanMeier: Scores;
  readonly importance: readonly Importance[];
  /** Only if `at` was given. With `since`, it is of the cases that began after that date. */
  readonly validation?: Validation;
  readonly warnings: readonly Warning[];
  /** Those of the warnings that put the promise in question: the fit's, and any about these rows. */
  readonly doubts: readonly Warning[];
}
