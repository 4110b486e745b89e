import type { Learner } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import * as v from "valibot";
import { type Defaults, type FitForest, type ForestModel, forestFitter } from "./fitting.ts";
import type { ForestOptions } from "./options.ts";
import { axisSplits } from "./strategies/axis.ts";
import { obliqueSplits } from "./strategies/oblique.ts";

/** A random survival forest, with log-rank splits and Nelson–Aalen leaves. */
export function forest(options: ForestOptions = {}): Learner<ForestModel> {
  return forestLearner("forest", forest, options, forestFitter(axisSplits, axisDefaults));
}

const axisDefaults: Defaults = (
  rows,
  features,
  { rowsPerTree = Math.min(10_000, Math.floor(rows ** 0.8)) },
) => ({
  trees: rows <= 2000 ? 300 : 150,
  rowsPerTree,
  leafSize: Math.max(3, Math.round(Math.sqrt(rowsPerTree) / 2)),
  featuresPerSplit: Math.ceil(Math.sqrt(features)),
  minScore: Math.min(5, rowsPerTree / 50),
});

/** A forest that splits on linear combinations of features. It takes the options of `forest`, with its own defaults. */
export function obliqueForest(options: ForestOptions = {}): Learner<ForestModel> {
  return forestLearner("obliqueForest", obliqueForest, options, forestFitter(obliqueSplits, obliqueDefaults));
}

const obliqueDefaults: Defaults = (
  rows,
  features,
  { rowsPerTree = Math.floor(Math.min(0.7 * rows, 2.5 * rows ** 0.8, 10_000)) },
) => ({
  trees: rows <= 2000 ? 200 : 100,
  rowsPerTree,
  leafSize: Math.max(5, Math.round(Math.sqrt(rowsPerTree) / 4)),
  featuresPerSplit: Math.ceil(Math.sqrt(features)) + 1,
  minScore: 3.84,
});

function forestLearner(
  kind: string,
  factory: typeof forest,
  options: ForestOptions,
  fitForest: FitForest,
): Learner<ForestModel> {
  const count = v.optional(fields.integer(1));
  return defineLearner({
    kind,
    factory,
    options,
    schema: {
      trees: count,
      leafSize: count,
      featuresPerSplit: count,
      rowsPerTree: count,
      minScore: v.optional(fields.nonNegative),
      outOfBag: v.optional(fields.flag, true),
    },
    keepsUnweightedRows: true,
    fit: async (data, context) => (await fitForest(data, context)).model,
    fitOutOfBag: options?.outOfBag === false ? undefined : fitForest,
  });
}
