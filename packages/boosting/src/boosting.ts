import type { Learner, LearnerOptions, SurvivalData } from "@tcsurv/core";
import { breathe, defineLearner, fields } from "@tcsurv/core/contracts";
import { intervalsOf, splitRows } from "@tcsurv/core/data";
import { createRandom, deriveSeed, type Random, range, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { binInputs, inputsOf } from "./inputs.ts";
import { IntervalLikelihood } from "./likelihood.ts";
import { type BoostingModel, boostingModel, joinTrees } from "./model.ts";
import { type Tree, TreeGrower } from "./tree.ts";

/** The options of `boosting`. */
export interface BoostingOptions extends LearnerOptions {
  /** The most trees. @default 500 */
  readonly trees?: number;
  /** Stop after this many trees without progress on the validation rows. @default 20 */
  readonly patience?: number;
  /** The levels of splits in a tree, up to 8. @default 3 */
  readonly depth?: number;
  /** @default 0.1 */
  readonly learningRate?: number;
  /** Shrinks each leaf as if it held this many more events, all as expected. @default 20 */
  readonly ridge?: number;
}

/** Gradient-boosted trees for the log hazard. Their effects may change over time, so that curves can cross. */
export function boosting(options: BoostingOptions = {}): Learner<BoostingModel> {
  return defineLearner({
    kind: "boosting",
    factory: boosting,
    options,
    schema: {
      trees: v.optional(fields.integer(1), 500),
      patience: v.optional(fields.integer(1), 20),
      depth: v.optional(fields.integer(1, 8), 3),
      learningRate: v.optional(v.pipe(fields.positive, v.maxValue(1, "at most 1")), 0.1),
      ridge: v.optional(fields.positive, 20),
    },
    stopsEarly: true,
    fit: (data, { settings, seed, signal }) => fitBoosting(data, settings, seed, signal),
  });
}

/** With the instant of the first event, and perhaps one for a last step, these must fit in `lanes`. */
const intervalCount = 12;
const validationShare = 0.15;
/** In log-likelihood for each validation row. Less is as likely to be rounding, and would never show in a curve. */
const negligibleGain = 2e-6;
/** A tree sees half of the training rows, up to this many, and half of the features. */
const mostRowsPerTree = 50_000;

async function fitBoosting(
  given: SurvivalData,
  settings: Required<Omit<BoostingOptions, "name">>,
  seed: number,
  signal?: AbortSignal,
): Promise<BoostingModel> {
  const { rows } = given.features;
  const meanWeight = sum(given.weights) / rows;
  const data = { ...given, weights: given.weights.map((weight) => weight / meanWeight) };
  const intervals = intervalsOf(data, intervalCount);
  const inputs = inputsOf(data.features);
  const { cuts, bins } = binInputs(data.features, inputs);
  const { kept, aside } = splitRows(rows, data.clusters, validationShare, deriveSeed(seed, "validation"));
  const likelihood = new IntervalLikelihood(data, intervals, aside, 2 ** settings.depth);

  const random = createRandom(seed);
  const features = range(inputs.length);
  const triedCount = Math.ceil(inputs.length / 2);
  const sampleShare = Math.min(0.5, mostRowsPerTree / kept.length);
  const grower = new TreeGrower(inputs, bins, likelihood.rows.leaves, settings);
  const drawn = new Int32Array(kept.length + 1);
  const trees: Tree[] = [];
  let best = { count: 0, validation: likelihood.validation, baseline: [...likelihood.baseline] };
  const leastProgress = negligibleGain * aside.length;
  const canLearn = inputs.length > 0 && intervals.edges.length > 0;
  while (canLearn && trees.length < Math.min(settings.trees, best.count + settings.patience)) {
    await breathe(signal);
    const sample = drawRows(kept, sampleShare, random, drawn);
    const tried = random.shuffle(features, triedCount).subarray(0, triedCount);
    const tree = grower.grow(likelihood.rows.moments, sample, tried);
    trees.push(tree);
    likelihood.add(tree.values);
    if (likelihood.validation > best.validation + leastProgress)
      best = { count: trees.length, validation: likelihood.validation, baseline: [...likelihood.baseline] };
  }
  const { depth } = settings;
  const forest = joinTrees(trees.slice(0, best.count));
  return boostingModel({
    ...intervals,
    inputs,
    cuts,
    shapes: likelihood.shapes,
    baseline: best.baseline,
    depth,
    ...forest,
  });
}

/** Takes each row with the chance `share`. A generator of three shifts is ample, and several times as fast as `random`. */
function drawRows(rows: Int32Array, share: number, random: Random, out: Int32Array): Int32Array {
  const limit = Math.floor(share * 2 ** 30);
  let state = 1 + random.below(2 ** 30);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    out[count] = rows[i];
    count += ((state >>> 2) - limit) >>> 31;
  }
  return out.subarray(0, count);
}
