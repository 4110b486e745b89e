import * as v from "valibot";
import { type Features, selectFeatureRows } from "../data/features.ts";
import { type SurvivalData, selectRows } from "../data/survival-data.ts";
import { gather } from "../numerics/arrays.ts";
import { TcsurvError, throwIfAborted } from "../support/errors.ts";
import { type Entries, fields } from "../support/validation.ts";
import type { Abilities, Learner } from "./learner.ts";
import { type Curves, curvesOf, type Model, tableOfCurves, validatedChances } from "./model.ts";

/** One fit, described fully enough to run anywhere and give the same bits. */
export interface FitTask {
  readonly learner: Learner;
  readonly data: SurvivalData;
  readonly seed: number;
  /** The rows to fit on. By default all. */
  readonly trainingRows?: Int32Array;
  /** Rows to predict. Without `trainingRows` they are predicted out of bag. */
  readonly heldOut?: {
    readonly rows: Int32Array;
    readonly grid: Float64Array;
    /** One more time for each row of `data`. */
    readonly ownTimes: Float64Array;
  };
}

/** What an executor gives back for one fit. */
export interface FitResult {
  readonly model?: Model;
  /** For each held-out row, its curve on the grid and then at its own time. */
  readonly heldOut?: Float64Array;
}

/** Runs the heavy work, in process or elsewhere. No result depends on which. */
export interface Executor {
  /** How many tasks are worth having under way at once. */
  readonly capacity: number;
  /** Fits one learner. */
  fit(task: FitTask, signal?: AbortSignal): Promise<FitResult>;
  /** A model's curves at some times, row by row. */
  survival(
    model: Model,
    features: Features,
    times: Float64Array,
    signal?: AbortSignal,
  ): Promise<Float64Array>;
}

/** How far one stage of the work has come. */
export interface Progress {
  readonly stage: "cross-validating" | "fitting" | "calibrating" | "simulating";
  readonly done: number;
  readonly total: number;
}

/** How long work is run and watched. */
export interface RunOptions {
  readonly signal?: AbortSignal;
  /** Called as the work goes on. */
  readonly onProgress?: (progress: Progress) => void;
  /** In process by default. */
  readonly executor?: Executor;
}

export const runEntries: Entries<RunOptions> = {
  signal: v.optional(v.instance(AbortSignal, "an AbortSignal")),
  onProgress: v.optional(fields.callback<(progress: Progress) => void>()),
  executor: v.optional(fields.object<Executor>()),
};

let lastBreath = 0;

/** Lets timers and events run now and then, so that an abort can arrive during long work. */
export async function breathe(signal: AbortSignal | undefined): Promise<void> {
  if (signal && performance.now() - lastBreath > 50) {
    await new Promise((resume) => setTimeout(resume));
    lastBreath = performance.now();
  }
  throwIfAborted(signal);
}

export const inProcess: Executor = {
  capacity: 1,
  async fit({ learner, data, seed, trainingRows, heldOut }, signal) {
    await breathe(signal);
    const { fitOutOfBag } = learner as Abilities;
    if (heldOut && !trainingRows && fitOutOfBag) {
      const { model, curves } = await fitOutOfBag(data, { seed, signal });
      return { model, heldOut: predictHeldOut(heldOut, curves) };
    }
    const model = await learner.fit(trainingRows ? selectRows(data, trainingRows) : data, { seed, signal });
    if (typeof model?.survival !== "function") {
      throw new TcsurvError(
        "learner-failed",
        `The fit() of ${learner.name} must return a model with a survival() method.`,
      );
    }
    if (!heldOut) return { model };
    return {
      model,
      heldOut: predictHeldOut(heldOut, (rows, times) =>
        curvesOf(model, selectFeatureRows(data.features, rows), times),
      ),
    };
  },
  async survival(model, features, times, signal) {
    await breathe(signal);
    return validatedChances(tableOfCurves(model, features, times));
  },
};

function predictHeldOut(
  { rows, grid, ownTimes }: NonNullable<FitTask["heldOut"]>,
  curvesFor: (rows: Int32Array, times: Float64Array) => Curves,
): Float64Array {
  // Each block asks for all its rows' own times, so blocks stay small.
  const blockRows = 256;
  const width = grid.length + 1;
  const values = new Float64Array(rows.length * width);
  for (let start = 0; start < rows.length; start += blockRows) {
    const block = rows.subarray(start, start + blockRows);
    const curves = curvesFor(block, Float64Array.of(...grid, ...gather(ownTimes, block)));
    for (let i = 0; i < block.length; i++) {
      const curve = curves(i);
      const offset = (start + i) * width;
      for (let j = 0; j < grid.length; j++) values[offset + j] = curve(j);
      values[offset + grid.length] = curve(grid.length + i);
    }
  }
  return validatedChances(values);
}
