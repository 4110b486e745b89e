// Shared with tcsurv and @tcsurv/studies. Not a stable interface.
export { type Candidates, predictBounds } from "./bounds.ts";
export { visitInfluences } from "./influence.ts";
export { betaLimit, CoverageSums, type Moments } from "./moments.ts";
export { type PromiseSettings, promiseEntries, tauGrid } from "./selection.ts";
