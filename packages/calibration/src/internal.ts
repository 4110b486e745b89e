// Shared by tcsurv's own packages. Not a stable interface.

export { calibrateCrossFitted } from "./cross-fitted.ts";
export { curveEntries, type GridCurves, gridOf, onGrid } from "./curves.ts";
export { noEnd } from "./families/family.ts";
export { boundOf, predictBounds } from "./families/lower-bound.ts";
export { Influence } from "./influence/influence.ts";
export { visitInfluences } from "./influence/visit.ts";
export { type PromiseSettings, promiseEntries } from "./selection/promise.ts";
export { lastPassing } from "./selection/select.ts";
export { tauGrid } from "./selection/taus.ts";
export { designOf, rowsByCluster, type Sampling } from "./variance/design.ts";
export { betaLimit } from "./variance/limits.ts";
export { CoverageSums, type RowEvidence } from "./variance/sums.ts";
