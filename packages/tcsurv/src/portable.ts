// The part of the interface that is the same in Node and in a browser.
export {
  type AftModel,
  type AftOptions,
  type ExponentialOptions,
  exponential,
  loglogistic,
  lognormal,
  weibull,
} from "@tcsurv/aft";
export { type BoostingModel, type BoostingOptions, boosting } from "@tcsurv/boosting";
export { type CalibrateOptions, type Calibration, calibrate, type Limit } from "@tcsurv/calibration";
export {
  type Decoder,
  type ErrorCode,
  type Executor,
  type Features,
  type FitContext,
  featureMatrix,
  forCensoring,
  kaplanMeier,
  type Learner,
  type Model,
  type ModelJson,
  modelFrom,
  type Progress,
  type Remedy,
  renameOptions,
  type Screener,
  type SurvivalData,
  screened,
  selectRows,
  survivalData,
  TcsurvError,
  type Warning,
  type WarningCode,
} from "@tcsurv/core";
export { defineLearner, defineModel, fields, parseSaved } from "@tcsurv/core/contracts";
export { sweepRiskSets } from "@tcsurv/core/data";
export {
  type CoxModel,
  type CoxOptions,
  cox,
  lassoScreener,
  marginalScreener,
  type PenalisedCoxModel,
  type PenalisedCoxOptions,
  penalisedCox,
} from "@tcsurv/cox";
export { type DataDescription, type DescribeOptions, describeData } from "@tcsurv/describe";
export { type ForestModel, type ForestOptions, forest, obliqueForest } from "@tcsurv/forest";
export { type GamModel, type GamOptions, gam } from "@tcsurv/gam";
export { type NeuralOptions, neural } from "@tcsurv/neural";
export { type PiecewiseOptions, piecewise, type Regressor, randomForestRegressor } from "@tcsurv/piecewise";
export { defaultLibrary } from "@tcsurv/pipeline";
export {
  type Backtest,
  backtestReport,
  type Coefficient,
  type Comparison,
  comparisonReport,
  curvePlot,
  descriptionReport,
  type Evaluation,
  type Explanation,
  evaluationReport,
  explanationPlot,
  explanationReport,
  type FitSummary,
  type Forecast,
  fitReport,
  forecastReport,
} from "@tcsurv/report";
export { type Library, type StackModel, type SuperLearnerOptions, superLearner } from "@tcsurv/stacking";
export {
  encode,
  parseTable,
  type ReadOptions,
  type Row,
  type Rows,
  type Table,
  toSurvivalData,
} from "@tcsurv/table";
export type { BacktestOptions } from "./backtest/backtest.ts";
export type { CompareOptions } from "./compare/compare.ts";
export { type EvaluateOptions, evaluate } from "./evaluate/evaluate.ts";
export type { FitOptions } from "./fit/options.ts";
export type { ForecastOptions } from "./forecast/forecast.ts";
export { decodeCurves, type LoadOptions } from "./format/decoders.ts";
export type { SavedModel } from "./format/save.ts";
export { loadModel } from "./model/load.ts";
export type { TcsurvModel } from "./model/model.ts";
export { exampleCurves } from "./output/examples.ts";
export { predictionCsv } from "./output/prediction-csv.ts";
export { summaryText } from "./output/text.ts";
export type { Prediction } from "./predict/predictions.ts";
export type { SurvivedOptions } from "./state/cases.ts";
export type { UpdateOptions } from "./update/update.ts";
