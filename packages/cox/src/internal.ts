// Shared with @tcsurv/gam. Not a stable interface.
export { type Baseline, baselineOf, baselineSchema, proportionalCurves } from "./baseline.ts";
export { partialLikelihood } from "./partial-likelihood.ts";
export { riskSets } from "./risk-sets.ts";
