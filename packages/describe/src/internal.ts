// Shared by tcsurv's own packages. Not a stable interface.
export { clusterProducts, critical, quadraticForm } from "./cohort.ts";
export { roundTimes } from "./group.ts";
export { hazardRatiosOf } from "./hazard-ratios.ts";
export { observedCurves } from "./observed.ts";
