import type { Learner, LearnerOptions, SavableModel } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import * as v from "valibot";
import { type Defaults, type FitForest, forestFitter } from "./fitting.ts";
import { axisSplits } from "./strategies/axis.ts";
import { obliqueSplits } from "./strategies/oblique.ts";

/** The defaults given here are those of `forest`. */
export interface ForestOptions extends LearnerOptions {
  /** By default 300, or 150 above 2,000 rows, where each tree is steadier. */
  readonly trees?: number;
  /** The fewest rows in a leaf. By default half the square root of `rowsPerTree`, and at least 3. */
  readonly leafSize?: number;
  /** Features tried at each split. By default the square root of their number, rounded up. */
  readonly featuresPerSplit?: number;
  /** Rows drawn, without replacement, for each tree. By default n^0.8 of the n rows, and at most 10,000. */
  readonly rowsPerTree?: number;
  /**
   * The log-rank χ² that a split must exceed, so that trees stop where only noise is left. By default
   * `rowsPerTree` / 50 and at most 5, since a small tree cannot show even a real effect strongly.
   */
  readonly minScore?: number;
  /** In a stack, use out-of-bag curves in place of one refit for each fold. @default true */
  readonly outOfBag?: boolean;
}

export interface ForestModel extends SavableModel {
  /** Every training row's curve from the trees that did not see it, row by row. Not kept when the model is saved. */
  outOfBag(times: ArrayLike<number>): Float64Array;
}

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
