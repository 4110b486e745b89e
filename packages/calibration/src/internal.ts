// Shared by tcsurv's own packages. Not a stable interface.

export { curveEntries, type GridCurves, onGrid } from "./curves.ts";
export { predictBounds } from "./families/lower-bound.ts";
export type { Influence } from "./influence/influence.ts";
export { visitInfluences } from "./influence/visit.ts";
export { type PromiseSettings, promiseEntries } from "./selection/promise.ts";
export { lastPassing } from "./selection/select.ts";
export { tauGrid } from "./selection/taus.ts";
export { designOf, rowsByCluster, type Sampling } from "./variance/design.ts";
export { betaLimit } from "./variance/limits.ts";
export { CoverageSums } from "./variance/sums.ts";
