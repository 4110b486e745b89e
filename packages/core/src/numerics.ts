// The numerical methods that the built-in learners are made from.
export { countAtMost, countBelow, dot, gather, groupRows, order, range, sum } from "./numerics/arrays.ts";
export { cholesky } from "./numerics/cholesky.ts";
export { compressedDesign } from "./numerics/compressed-design.ts";
export { denseDesign } from "./numerics/dense-design.ts";
export { type Design, type DesignValues, designValues, mirrorLower } from "./numerics/design.ts";
export { normalQuantile } from "./numerics/distributions.ts";
export {
  checkParameterCount,
  isWorthFitting,
  maximiseEvidence,
  type PenaltyGroup,
  parameterBudget,
} from "./numerics/evidence.ts";
export type { Likelihood, Maximum } from "./numerics/newton.ts";
export { normalLogDensity, normalLogTail, normalTail } from "./numerics/normal.ts";
export { createRandom, defaultSeed, deriveSeed, type Random } from "./numerics/random.ts";
export { type Block, expand, reparametrise } from "./numerics/reparametrise.ts";
export { type Workspace, workspaceFor } from "./numerics/simd.ts";
export { fitRegression, standardErrors } from "./regression.ts";
