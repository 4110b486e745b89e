import type { Learner, LearnerOptions, SavableModel, SurvivalData } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import {
  type Intervals,
  intervalOutcomes,
  intervalsOf,
  makeFolds,
  scalingOf,
  standardise,
} from "@tcsurv/core/data";
import { createRandom, deriveSeed, range, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { neuralModel } from "./model.ts";
import { initialLayers } from "./network.ts";
import { loadTensorFlow } from "./tensorflow.ts";
import { train } from "./training.ts";

/** The options of `neural`. */
export interface NeuralOptions extends LearnerOptions {
  /** The width of each hidden layer. @default [32] */
  readonly hidden?: readonly number[];
  /** Time intervals, with about equally many events. @default 16 */
  readonly intervals?: number;
  /** The most passes over the data. @default 300 */
  readonly epochs?: number;
  /** Stop after this many passes without progress on the validation rows, a fifth of the data. @default 15 */
  readonly patience?: number;
  /** @default 256 */
  readonly batchSize?: number;
  /** @default 0.01 */
  readonly learningRate?: number;
  /** Subtracts ridge / 2 × the squared weights from the log-likelihood. @default 3 */
  readonly ridge?: number;
}

const validationFolds = 5;

/** A network that gives the chance of an event in each time interval. Training needs TensorFlow.js; predicting does not. */
export function neural(options: NeuralOptions = {}): Learner<SavableModel> {
  return defineLearner({
    kind: "neural",
    factory: neural,
    options,
    schema: {
      hidden: v.optional(v.array(fields.integer(1), "a list of whole numbers"), [32]),
      intervals: v.optional(fields.integer(1), 16),
      epochs: v.optional(fields.integer(1), 300),
      patience: v.optional(fields.integer(1), 15),
      batchSize: v.optional(fields.integer(1), 256),
      learningRate: v.optional(fields.positive, 0.01),
      ridge: v.optional(fields.nonNegative, 3),
    },
    async fit(data, { settings, seed, signal }) {
      const tf = await loadTensorFlow();
      const { features } = data;
      const scaling = scalingOf(features, data.weights);
      const intervals = intervalsOf(data, settings.intervals);
      const { failed, survived, logits } = outcomesOf(data, intervals);
      const random = createRandom(seed);
      const start = initialLayers(features.columns, settings.hidden, logits, random);

      const folds = makeFolds(data, validationFolds, deriveSeed(seed, "validation"));
      const trainingRows = range(features.rows).filter((row) => folds[row] !== 0);
      const validationRows = range(features.rows).filter((row) => folds[row] === 0);
      const canLearn = intervals.edges.length > 0 && features.columns > 0 && trainingRows.length > 0;
      const examples = {
        inputs: standardise(features, scaling),
        failed,
        survived,
        trainingRows,
        validationRows,
      };
      return neuralModel({
        scaling,
        ...intervals,
        layers: canLearn ? await train(tf, start, examples, settings, random, signal) : start,
      });
    },
  });
}

/** The weight that fails in and that survives each interval, by row, and the marginal logits. */
function outcomesOf(
  data: SurvivalData,
  intervals: Intervals,
): { failed: Float64Array; survived: Float64Array; logits: number[] } {
  const { edges } = intervals;
  const rows = data.time.length;
  const meanWeight = sum(data.weights) / rows;
  const failed = new Float64Array(rows * edges.length);
  const survived = new Float64Array(rows * edges.length);
  const logits = edges.map((_, interval) => {
    let failures = 0;
    let survivors = 0;
    const { events, survivals } = intervalOutcomes(data, intervals, interval);
    for (let row = 0; row < rows; row++) {
      const entry = row * edges.length + interval;
      const weight = data.weights[row] / meanWeight;
      failed[entry] = weight * events[row];
      survived[entry] = weight * survivals[row];
      failures += failed[entry];
      survivors += survived[entry];
    }
    return Math.log(failures / Math.max(survivors, 1e-3 * failures));
  });
  return { failed, survived, logits };
}
