export { type CoxOptions, cox } from "./cox.ts";
export { type LassoPath, type LassoPathOptions, lassoPath } from "./lasso.ts";
export { type CoxModel, decodeCox } from "./model.ts";
export {
  decodePenalisedCox,
  type PenalisedCoxModel,
  type PenalisedCoxOptions,
  penalisedCox,
} from "./penalised.ts";
export {
  type LassoScreenerOptions,
  lassoScreener,
  type MarginalScreenerOptions,
  marginalScreener,
} from "./screeners.ts";
