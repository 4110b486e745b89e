// Survival data as a learner takes it apart.
export { type BinnedFeatures, binFeatures, binRows } from "./data/bins.ts";
export { checkColumns, rowOf, selectColumns, selectFeatureRows, sliceFeatures } from "./data/features.ts";
export { makeFolds, splitRows } from "./data/folds.ts";
export { isContinuous, quantileGrid, smoothKnots } from "./data/grid.ts";
export { type RiskSetVisitor, sweepRiskSets, type TimedRows } from "./data/risk-sets.ts";
export { linearPredictor, type Scaling, scalingOf, standardise } from "./data/scaling.ts";
export { eventCount, eventWeight, weightedRows } from "./data/survival-data.ts";
export {
  type Intervals,
  intervalCurves,
  intervalEntries,
  intervalOutcomes,
  intervalsOf,
} from "./intervals.ts";
