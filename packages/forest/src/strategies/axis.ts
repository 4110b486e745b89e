import { range } from "@tcsurv/core/numerics";
import { drawFeatures, type StrategyMaker } from "./strategy.ts";

/** The best cut of any one of a few features. */
export const axisSplits: StrategyMaker = (
  { bins },
  { featuresPerSplit, leafSize, minScore },
  splitter,
  random,
) => {
  const features = range(bins.length);
  return {
    find(sample, start, end) {
      drawFeatures(features, featuresPerSplit, random, (feature) =>
        splitter.consider(feature, bins[feature], sample, start, end, leafSize),
      );
      const { label: feature, bin, score } = splitter;
      return feature >= 0 && score > minScore
        ? { label: (feature << 8) | bin, bins: bins[feature], bin }
        : undefined;
    },
  };
};
