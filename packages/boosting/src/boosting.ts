import type { Learner, LearnerOptions, SurvivalData } from "@tcsurv/core";
import { breathe, defineLearner, fields } from "@tcsurv/core/contracts";
import { binFeatures, intervalsOf, splitRows } from "@tcsurv/core/data";
import { createRandom, deriveSeed, range, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { IntervalLikelihood } from "./likelihood.ts";
import { type BoostingModel, boostingModel, joinTrees } from "./model.ts";
import { binCount, growTree, leavesOf, type Tree } from "./tree.ts";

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
    fit: (data, { settings, seed, signal }) => fitBoosting(data, settings, seed, signal),
  });
}

const intervalCount = 12;
const validationShare = 0.15;
/** A tree sees half of the training rows, up to this many, and half of the features. */
const mostRowsPerTree = 50_000;

async function fitBoosting(
  given: SurvivalData,
  settings: Required<Omit<BoostingOptions, "name">>,
  seed: number,
  signal?: AbortSignal,
): Promise<BoostingModel> {
  const { rows, columns } = given.features;
  const meanWeight = sum(given.weights) / rows;
  const data = { ...given, weights: given.weights.map((weight) => weight / meanWeight) };
  const intervals = intervalsOf(data, intervalCount);
  const { cuts, bins } = binFeatures(data.features, range(rows), binCount);
  const { kept, aside } = splitRows(rows, data.clusters, validationShare, deriveSeed(seed, "validation"));
  const likelihood = new IntervalLikelihood(data, intervals, aside);

  const random = createRandom(seed);
  const features = range(columns);
  const triedCount = Math.ceil(columns / 2);
  const sampleShare = Math.min(0.5, mostRowsPerTree / kept.length);
  const leaves = new Uint8Array(rows);
  const trees: Tree[] = [];
  let best = { count: 0, validation: likelihood.validation, baseline: [...likelihood.baseline] };
  const canLearn = columns > 0 && intervals.edges.length > 0;
  while (canLearn && trees.length < Math.min(settings.trees, best.count + settings.patience)) {
    await breathe(signal);
    const sample = kept.filter(() => random.uniform() < sampleShare);
    const tried = random.shuffle(features, triedCount).subarray(0, triedCount);
    const tree = growTree(bins, likelihood.moments, sample, tried, settings);
    trees.push(tree);
    likelihood.add(leavesOf(tree, bins, leaves), tree.values);
    if (likelihood.validation > best.validation + 1e-6)
      best = { count: trees.length, validation: likelihood.validation, baseline: [...likelihood.baseline] };
  }
  const { depth } = settings;
  const forest = joinTrees(trees.slice(0, best.count));
  return boostingModel({
    ...intervals,
    cuts,
    shapes: likelihood.shapes,
    baseline: best.baseline,
    depth,
    ...forest,
  });
}
