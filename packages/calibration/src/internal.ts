// Shared by tcsurv's own packages. Not a stable interface.
export { predictBounds } from "./bounds.ts";
export { curveEntries, type GridCurves, onGrid } from "./curves.ts";
export { visitInfluences } from "./influence.ts";
export { betaLimit, CoverageSums } from "./moments.ts";
export { lastPassing, type PromiseSettings, promiseEntries, tauGrid } from "./selection.ts";
