// For learners with proportional hazards and a design of their own, such as @tcsurv/gam.
export {
  type Baseline,
  baselineOf,
  baselineSchema,
  proportionalCurves,
  proportionalCurvesAfter,
  proportionalTable,
} from "./baseline.ts";
export { partialLikelihood } from "./partial-likelihood.ts";
export { riskSets } from "./risk-sets.ts";
