export { type BoostingOptions, boosting } from "./boosting.ts";
export { type BoostingModel, decodeBoosting } from "./model.ts";
