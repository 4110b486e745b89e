import { calibrate, type PromiseOptions } from "@tcsurv/calibration";
import { promiseEntries } from "@tcsurv/calibration/internal";
import {
  type Executor,
  type RunOptions,
  type SurvivalData,
  selectRows,
  TcsurvError,
  type Warning,
} from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { eventCount } from "@tcsurv/core/data";
import { defaultSeed, deriveSeed } from "@tcsurv/core/numerics";
import { counted, type Entries, mean, runEntries, splitRows } from "@tcsurv/core/support";
import { type Library, superLearner } from "@tcsurv/stacking";
import type { ColumnOptions, Rows } from "@tcsurv/table";
import { addFeatures, featureEntries, outcomeEntries, readOutcomes, tableOf } from "@tcsurv/table/internal";
import * as v from "valibot";
import { defaultLibrary } from "../catalogue.ts";
import { type TcsurvModel, tcsurvModel } from "../model/model.ts";
import { summariseBounds, summariseStack } from "./summary.ts";

export interface FitOptions extends ColumnOptions, PromiseOptions, RunOptions {
  /** The learners for S, how long cases last. A list is stacked. By default `defaultLibrary()`. */
  readonly survival?: Library;
  /** The learners for G, how long cases stay observed. By default `defaultLibrary()`. */
  readonly censoring?: Library;
  /** The share of rows that calibrates the bounds; the rest train the curves. @default 0.5 */
  readonly calibrationShare?: number;
  /** Cross-validation folds. By default 10, or 5 above 20,000 training rows. */
  readonly folds?: number;
  /** The most held-out rows that the learners' weights are chosen on. @default 20000 */
  readonly scoredRows?: number;
  /** @default 1 */
  readonly seed?: number;
  /** Worker threads. By default one for each core, up to 8, once the data is large enough. No result depends on it. */
  readonly threads?: number;
}

/** Lends an executor for the length of `work`. `size` is a rough measure of how much there is to do. */
export type Workers = <T>(
  threads: number | undefined,
  size: number,
  work: (executor?: Executor) => Promise<T>,
) => Promise<T>;

export const threadsEntry: Entries<Pick<FitOptions, "threads">> = {
  threads: v.optional(fields.integer(1, 256)),
};

const library = v.optional(
  v.custom<Library>(() => true),
  defaultLibrary,
);
const entries = {
  ...outcomeEntries,
  ...featureEntries,
  ...promiseEntries,
  survival: library,
  censoring: library,
  calibrationShare: v.optional(fields.fraction, 0.5),
  folds: v.optional(fields.integer(2)),
  scoredRows: v.optional(fields.integer(2)),
  seed: v.optional(fields.seed, defaultSeed),
  ...threadsEntry,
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

export async function fitWith(workers: Workers, rows: Rows, options: FitOptions): Promise<TcsurvModel> {
  const settings = parseOptions("fit", entries, options);
  const { survival, censoring, folds, scoredRows, seed, signal, onProgress } = settings;
  const [outcome, promise] = [pick(settings, outcomeEntries), pick(settings, promiseEntries)];

  const outcomes = readOutcomes(tableOf(rows), outcome);
  const { kept, aside } = splitRows(
    outcomes.table.length,
    outcomes.data.clusters,
    settings.calibrationShare,
    deriveSeed(seed, "split"),
  );
  if (aside.length === 0) {
    throw new TcsurvError(
      "too-few-rows",
      "One row or cluster cannot both train and calibrate. The default promise takes about 60 rows or more.",
    );
  }
  const { data, encoding, leftOut, warnings: dataWarnings } = addFeatures(outcomes, kept, settings);
  const [training, heldOut] = [
    withUnitWeights(selectRows(data, kept)),
    withUnitWeights(selectRows(data, aside)),
  ];
  const eventWarnings = checkEvents(training);

  const size = kept.length * (data.features.columns + 5);
  const { stacks, calibration } = await workers(
    settings.executor ? 1 : settings.threads,
    size,
    async (executor = settings.executor) => {
      const run = { executor, signal, onProgress };
      const stacks = await superLearner(training, { survival, censoring, folds, scoredRows, seed, ...run });
      const models = { survival: stacks.survival, censoring: stacks.censoring };
      return {
        stacks,
        calibration: await calibrate(heldOut, { ...models, times: training.time, ...promise, ...run }),
      };
    },
  );

  const { tau, estimate, plugIn, limit, table, times, censoringFloor } = calibration;
  const { bounds, warnings: boundWarnings } = summariseBounds(calibration, heldOut.features);
  return tcsurvModel(
    { survival: stacks.survival, censoring: stacks.censoring, times, tau, censoringFloor },
    {
      promise,
      outcome,
      seed,
      rows: data.time.length,
      events: eventCount(data),
      trainingRows: kept.length,
      calibrationRows: aside.length,
      followUp: times[times.length - 1],
      columns: encoding,
      leftOut,
      survival: summariseStack(stacks.survival),
      censoring: summariseStack(stacks.censoring),
      coverage: { tau, estimate, plugIn, limit },
      table,
      bounds,
      warnings: [
        ...dataWarnings,
        ...calibration.warnings,
        ...boundWarnings,
        ...eventWarnings,
        ...stacks.warnings,
      ],
    },
  );
}

/** Learners read a weight as a count of rows, so a survey's weights in thousands would switch off their penalties. */
function withUnitWeights(data: SurvivalData): SurvivalData {
  const unit = mean(data.weights);
  return { ...data, weights: data.weights.map((weight) => weight / unit) };
}

function checkEvents(training: SurvivalData): Warning[] {
  const events = eventCount(training);
  if (events === 0) {
    throw new TcsurvError(
      "no-events",
      "Every event fell among the calibration rows, which leaves none to learn from. Add events, or lower `calibrationShare`.",
    );
  }
  if (events >= 10) return [];
  const message = `The curves rest on only ${counted(events, "training event")}, and the promise is for large samples. Treat the bounds with care, and add events if you can.`;
  return [{ code: "few-events", message }];
}
