import type { PromiseOptions } from "@tcsurv/calibration";
import { type Claim, promiseEntries } from "@tcsurv/calibration/internal";
import { type RunOptions, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed } from "@tcsurv/core/numerics";
import { type Entries, runEntries } from "@tcsurv/core/support";
import type { AllEnded } from "@tcsurv/dataset";
import { featureEntries, outcomeEntries } from "@tcsurv/dataset/internal";
import type { Library, SuperLearnerOptions } from "@tcsurv/stacking";
import { foldsSchema, lossSchema } from "@tcsurv/stacking/internal";
import type { ColumnOptions, FeatureOptions, OutcomeOptions } from "@tcsurv/table";
import * as v from "valibot";

export interface FitOptions extends ColumnOptions, PromiseOptions, RunOptions {
  /**
   * The learners for the survival curve S, how long cases last. A list is stacked into a super learner. By default
   * `defaultLibrary(data)`.
   */
  readonly survival?: Library;
  /**
   * Take S from the file, in columns with this prefix and a time, such as survival_365, and fit only G and τ.
   * The rows must be new to the model that gave them.
   */
  readonly curves?: string;
  /**
   * The learners for the censoring curve G, how long cases stay observed. By default
   * `defaultLibrary(forCensoring(data), "censoring")`.
   */
  readonly censoring?: Library;
  /** What the learners' weights minimise. "westling" is the paper's, and survSuperLearner's. @default "likelihood" */
  readonly loss?: SuperLearnerOptions["loss"];
  /** Give an upper bound too, so that the two make a prediction interval that covers 1 − α. @default false */
  readonly interval?: boolean;
  /** Let the hazard follow a steady trend in the start date, or in this column, and carry it on to later cases. @default false */
  readonly trend?: boolean | string;
  /**
   * As in split conformal prediction, set this share of the rows aside to calibrate, and train on the rest. By
   * default every row does both, by cross-fitting.
   */
  readonly calibrationShare?: number;
  /** Cross-validation folds: a count, or a fold for each row that has an outcome. By default 10, or 5 above 600 training rows. */
  readonly folds?: number | ArrayLike<number>;
  /** The most held-out rows that the learners' weights are chosen on. @default 20000 */
  readonly scoredRows?: number;
  /** Make any doubt about the promise an error. @default false */
  readonly strict?: boolean;
  /** @default 1 */
  readonly seed?: number;
  /** The threads that share the work. By default one for each core, up to 8, once the work is long enough. No result depends on it. */
  readonly threads?: number;
}

export const threadsEntry: Entries<Pick<FitOptions, "threads">> = {
  threads: v.optional(fields.integer(1, 256)),
};

const library = v.optional(v.custom<Library>(() => true));
export const learnerEntries: Entries<Pick<FitOptions, "survival" | "censoring" | "seed" | "threads">> = {
  survival: library,
  censoring: library,
  seed: v.optional(fields.seed),
  ...threadsEntry,
};

const entries = {
  ...outcomeEntries,
  ...featureEntries,
  ...promiseEntries,
  ...learnerEntries,
  curves: v.optional(fields.text),
  loss: lossSchema,
  calibrationShare: v.optional(fields.fraction),
  folds: foldsSchema,
  trend: v.optional(v.union([fields.flag, fields.text], "true, or a column")),
  interval: v.optional(fields.flag),
  strict: v.optional(fields.flag),
  scoredRows: v.optional(fields.integer(2)),
  seed: v.optional(fields.seed, defaultSeed),
  ...runEntries,
};

/** The keys of `schemas`, with their values in `settings` where they have one. */
function pick<Settings, Key extends keyof Settings>(
  settings: Settings,
  schemas: Record<Key, unknown>,
): Pick<Settings, Key> {
  const keys = (Object.keys(schemas) as Key[]).filter((key) => settings[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [key, settings[key]])) as Pick<Settings, Key>;
}

/** The options, validated, and sorted by the step that takes them. */
export interface FitSettings
  extends Pick<FitOptions, "calibrationShare" | "curves" | "interval" | "strict" | "threads"> {
  readonly outcome: OutcomeOptions;
  readonly features: FeatureOptions & Pick<FitOptions, "trend">;
  readonly stacking: Omit<Partial<SuperLearnerOptions>, keyof RunOptions> & { readonly seed: number };
  /** Without the censoring floor unless it was given, since its default depends on the method. */
  readonly promise: Claim & PromiseOptions;
  readonly run: RunOptions;
}

/** Why given curves cannot go with each of these. */
const unlikeCurves = {
  survival: "no learner is fitted for S",
  trend: "any trend is the outside model's to follow",
  competing: "one curve cannot say how both kinds of event go",
  subject: "a history's rows would each need a curve from their own start",
  lastWell: "events are then dated earlier than the curves expect",
  checkedEvery: "events are then dated earlier than the curves expect",
};

function checkWithCurves(options: Partial<Record<"curves" | keyof typeof unlikeCurves, unknown>>): void {
  if (options.curves === undefined) return;
  for (const [name, reason] of Object.entries(unlikeCurves)) {
    if (options[name as keyof typeof unlikeCurves])
      throw new TcsurvError(
        "bad-option",
        `\`curves\` cannot be used with \`${name}\`: ${reason}. Leave out one.`,
      );
  }
}

export function parseFitOptions(options: FitOptions | AllEnded<FitOptions>): FitSettings {
  const settings = parseOptions("fit", entries, options);
  const { survival, censoring, loss, folds, scoredRows, seed, calibrationShare, interval, strict, threads } =
    settings;
  if (interval && (settings.lastWell ?? settings.checkedEvery) !== undefined)
    throw new TcsurvError(
      "bad-option",
      `\`interval\` cannot be used with \`${settings.lastWell ? "lastWell" : "checkedEvery"}\`: events are then dated early, which is safe for a lower bound only. Leave out one.`,
    );
  checkWithCurves(settings);
  return {
    curves: settings.curves,
    outcome: pick(settings, outcomeEntries),
    features: { ...pick(settings, featureEntries), trend: settings.trend },
    stacking: { survival, censoring, loss, folds, scoredRows, seed },
    promise: { ...pick(settings, promiseEntries), censoringFloor: options.censoringFloor },
    run: pick(settings, runEntries),
    calibrationShare,
    interval,
    strict,
    threads,
  };
}
