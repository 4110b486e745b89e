import type { SavableModel, SurvivalData } from "@tcsurv/core";
import { type OutOfBagFit, tabulate } from "@tcsurv/core/contracts";
import { selectFeatureRows } from "@tcsurv/core/data";
import { createRandom, gather, range, sum } from "@tcsurv/core/numerics";
import { type Binned, binData } from "./binning.ts";
import { growTrees } from "./growing.ts";
import { forestModel } from "./model.ts";
import type { ForestOptions } from "./options.ts";
import { forestCurves } from "./prediction.ts";
import { bagSampler, inBag, shareARow } from "./sampling.ts";
import type { Growth, StrategyMaker } from "./strategies/strategy.ts";

export interface ForestModel extends SavableModel {
  /** Every training row's curve from the trees that did not see it, row by row. Not kept when the model is saved. */
  outOfBag(times: ArrayLike<number>): Float64Array;
}

export type Defaults = (rows: number, features: number, given: { readonly rowsPerTree?: number }) => Growth;

export type FitForest = (
  data: SurvivalData,
  context: { readonly settings: ForestOptions; readonly seed: number; readonly signal?: AbortSignal },
) => Promise<OutOfBagFit<ForestModel>>;

function growthFor({ rows, bins, weights }: Binned, options: ForestOptions, defaults: Defaults): Growth {
  const usual = defaults(rows.length, bins.length, {
    rowsPerTree: options.rowsPerTree && Math.min(rows.length, options.rowsPerTree),
  });
  return {
    trees: options.trees ?? usual.trees,
    rowsPerTree: usual.rowsPerTree,
    leafSize: options.leafSize ?? usual.leafSize,
    featuresPerSplit: options.featuresPerSplit ?? usual.featuresPerSplit,
    minScore: ((options.minScore ?? usual.minScore) * sum(weights)) / rows.length,
  };
}

const spareFolds = 10;

export function forestFitter(strategy: StrategyMaker, defaults: Defaults): FitForest {
  return async (data, { settings, seed, signal }) => {
    const binned = binData(data);
    const growth = growthFor(binned, settings, defaults);
    const random = createRandom(seed);
    const grow = (trees: number, folds?: number): ReturnType<typeof growTrees> => {
      const drawBag = bagSampler(binned, growth.rowsPerTree, random, folds);
      return growTrees(binned, { ...growth, trees, strategy, drawBag }, random, signal);
    };
    const grown = await grow(growth.trees);
    // Where every tree has seen some row, out-of-bag curves come from a spare forest that leaves folds out.
    const { bags, ...unseen } = shareARow(grown.bags)
      ? await grow(Math.max(spareFolds, growth.trees), spareFolds)
      : grown;
    const { cuts, times: stepTimes } = binned;

    const positions = new Int32Array(data.time.length).fill(-1);
    binned.rows.forEach((row, position) => {
      positions[row] = position;
    });
    const curves: OutOfBagFit["curves"] = (rows, times) => {
      const places = gather(positions, rows);
      const state = { cuts, times: stepTimes, ...unseen };
      return forestCurves(
        state,
        selectFeatureRows(data.features, rows),
        times,
        (tree, start, count, nodes) => {
          for (let i = 0; i < count; i++)
            nodes[i] |= -Number(places[start + i] >= 0 && inBag(bags[tree], places[start + i]));
        },
      );
    };
    const outOfBag = (times: ArrayLike<number>): Float64Array =>
      tabulate(curves(range(positions.length), Float64Array.from(times)), positions.length, times.length);
    const model = forestModel({ cuts, times: stepTimes, trees: grown.trees, planes: grown.planes });
    return { model: { ...model, outOfBag }, curves };
  };
}
