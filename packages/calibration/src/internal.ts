// Shared by tcsurv's own packages. Not a stable interface.
export { CaseCurves } from "./curves/case-curves.ts";
export {
  type CompetingCurve,
  curveEntries,
  type GridCurves,
  gridOf,
  onGrid,
  onOneGrid,
} from "./curves/grid.ts";
export { caseCurvesOf, competingChances, survivalModelOf } from "./curves/reading.ts";
export { forEachInfluence } from "./influence/for-each.ts";
export { Influence, outcomeOf } from "./influence/influence.ts";
export { type KindDefinition, noEnd } from "./kinds/kind.ts";
export { kindOf } from "./kinds/kinds.ts";
export {
  boundsAt,
  type CaseBounds,
  type CasePrediction,
  type NewCases,
  Predictor,
} from "./prediction/predictor.ts";
export {
  type Calibrated,
  type EntryRange,
  entryRangeOf,
  followUpOf,
  isLikeEntries,
  ruleOf,
  type Standing,
  withOneThreshold,
} from "./prediction/rule.ts";
export { type Season, SeasonAhead } from "./prediction/season.ts";
export { coverageUnder } from "./selection/dropouts.ts";
export {
  ampleRows,
  type Claim,
  maxTauOf,
  type PromiseSettings,
  promiseEntries,
  rowsNeeded,
} from "./selection/promise.ts";
export { lastPassing, passes } from "./selection/select.ts";
export { tauGrid } from "./selection/taus.ts";
export { type Population, populationOf, riskSetsAt, survivorsOf } from "./thresholds/populations.ts";
export { stepsLasted, type Threshold } from "./thresholds/thresholds.ts";
export { designOf, rowsByCluster } from "./variance/design.ts";
export { betaLimit } from "./variance/limits.ts";
export { CoverageSums } from "./variance/sums.ts";
