// Shared by tcsurv's own packages. Not a stable interface.

export { endsOf, predictBounds, type RowEnds } from "./bounds.ts";
export {
  type CompetingCurve,
  curveEntries,
  type GridCurves,
  gridCurvesOf,
  gridOf,
  onGrid,
} from "./curves.ts";
export { noEnd, type RowCurves } from "./families/family.ts";
export { Influence, outcomeOf } from "./influence/influence.ts";
export { visitInfluences } from "./influence/visit.ts";
export { competingChances } from "./reading/causes.ts";
export { type RowReader, readersOf, sparedAfter, sparedModel } from "./reading/readers.ts";
export { conditioner } from "./reading/rows.ts";
export { type Claim, type PromiseSettings, promiseEntries, rowsNeeded } from "./selection/promise.ts";
export { lastPassing } from "./selection/select.ts";
export { tauGrid } from "./selection/taus.ts";
export { calibrationWarnings } from "./selection/warnings.ts";
export { type Choice, type ChoiceOptions, chooseThresholds } from "./thresholds/choose.ts";
export { chooseCrossFitted } from "./thresholds/cross-fitted.ts";
export { stepsLasted, type Threshold, thresholdFinder } from "./thresholds/thresholds.ts";
export { designOf, rowsByCluster } from "./variance/design.ts";
export { betaLimit } from "./variance/limits.ts";
export { CoverageSums } from "./variance/sums.ts";
