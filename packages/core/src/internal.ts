// Shared by tcsurv's own packages, which are released together. Not a stable interface.
export {
  countAtMost,
  countBelow,
  dot,
  gather,
  groupRows,
  mean,
  order,
  quantile,
  range,
  sum,
} from "./arrays.ts";
export { justBefore } from "./censoring.ts";
export { cholesky } from "./cholesky.ts";
export { checkData, eventCount, eventWeight, weightedRows } from "./data.ts";
export { type Design, denseDesign, mirrorLower } from "./design.ts";
export {
  betaQuantile,
  chiSquareTail,
  normalLogDensity,
  normalLogTail,
  normalQuantile,
  normalTail,
} from "./distributions.ts";
export { counted, listed, messageOf, percent, quoted, rounded, throwIfAborted } from "./errors.ts";
export { checkParameterCount, maximiseEvidence, type PenaltyGroup, parameterBudget } from "./evidence.ts";
export { breathe, inProcess, mapInOrder, runEntries } from "./executor.ts";
export { checkColumns, rowOf, selectColumns, selectFeatureRows, sliceFeatures } from "./features.ts";
export { makeFolds, splitRows } from "./folds.ts";
export { isContinuous, quantileGrid, smoothKnots } from "./grid.ts";
export { intervalCurves, intervalEdges, intervalOutcomes } from "./intervals.ts";
export { productLimit } from "./kaplan-meier.ts";
export {
  type Abilities,
  type Description,
  defineLearner,
  described,
  isLearner,
  learnerOptions,
  type OutOfBagFit,
} from "./learner.ts";
export {
  type Curves,
  checkedTimes,
  curvesMatch,
  curvesOf,
  defineModel,
  firstAtOrBelow,
  modelJson,
  tabulate,
} from "./model.ts";
export type { Likelihood, Maximum } from "./newton.ts";
export { packed, unpacked } from "./packing.ts";
export { createRandom, defaultSeed, deriveSeed, hashText, type Random } from "./random.ts";
export { fitRegression, standardErrors } from "./regression.ts";
export { type Block, expand, reparametrise } from "./reparametrise.ts";
export { linearPredictor, type Scaling, scalingOf, standardise } from "./scaling.ts";
export { defineScreener } from "./screened.ts";
export { type Steps, stepReader, stepsSchema, thinSteps } from "./steps.ts";
export { checkSaved, type Entries, fields, parseOptions, parseSaved, risingSchema } from "./validation.ts";
