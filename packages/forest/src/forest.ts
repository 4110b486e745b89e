import type { FitContext, Learner, LearnerOptions, SavableModel, SurvivalData } from "@tcsurv/core";
import { defineLearner, fields, type OutOfBagFit, tabulate } from "@tcsurv/core/contracts";
import { selectFeatureRows } from "@tcsurv/core/data";
import { createRandom, range, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { type Binned, binData } from "./binning.ts";
import { type Growth, growTrees } from "./growing.ts";
import { forestModel } from "./model.ts";
import { forestCurves } from "./prediction.ts";
import { inBag } from "./sampling.ts";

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
  const count = v.optional(fields.integer(1));
  return defineLearner({
    kind: "forest",
    factory: forest,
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

function growthFor({ rows, bins, weights }: Binned, options: ForestOptions): Growth {
  const rowsPerTree = Math.min(
    rows.length,
    options.rowsPerTree ?? Math.min(10_000, Math.floor(rows.length ** 0.8)),
  );
  return {
    trees: options.trees ?? (rows.length <= 2000 ? 300 : 150),
    rowsPerTree,
    leafSize: options.leafSize ?? Math.max(3, Math.round(Math.sqrt(rowsPerTree) / 2)),
    featuresPerSplit: options.featuresPerSplit ?? Math.ceil(Math.sqrt(bins.length)),
    minScore: ((options.minScore ?? Math.min(5, rowsPerTree / 50)) * sum(weights)) / rows.length,
  };
}

async function fitForest(
  data: SurvivalData,
  { settings, seed, signal }: FitContext & { seed: number; settings: ForestOptions },
): Promise<OutOfBagFit<ForestModel>> {
  const binned = binData(data);
  const { trees, bags } = await growTrees(binned, growthFor(binned, settings), createRandom(seed), signal);
  const state = { cuts: binned.cuts, times: binned.times, trees };

  const positions = new Int32Array(data.time.length).fill(-1);
  binned.rows.forEach((row, position) => {
    positions[row] = position;
  });
  const curves: OutOfBagFit["curves"] = (rows, times) =>
    forestCurves(
      state,
      selectFeatureRows(data.features, rows),
      times,
      (tree, i) => positions[rows[i]] >= 0 && inBag(bags[tree], positions[rows[i]]),
    );
  const outOfBag = (times: ArrayLike<number>): Float64Array =>
    tabulate(curves(range(positions.length), Float64Array.from(times)), positions.length, times.length);
  return { model: { ...forestModel(state), outOfBag }, curves };
}
