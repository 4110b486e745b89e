// Shared by tcsurv's own packages. Not a stable interface.
export { clusterProducts } from "./cohort.ts";
export { hazardRatiosOf } from "./hazard-ratios.ts";
export { observedCurves } from "./observed.ts";
