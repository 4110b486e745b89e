export { decodePiecewise } from "./model.ts";
export { type PiecewiseOptions, piecewise } from "./piecewise.ts";
export { type RandomForestRegressorOptions, randomForestRegressor } from "./random-forest.ts";
export type { FittedRegressor, RegressionData, Regressor } from "./regressor.ts";
