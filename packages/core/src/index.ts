export { type ErrorCode, TcsurvError, type Warning } from "./contracts/errors.ts";
export type { Executor, FitResult, FitTask, Progress, RunOptions } from "./contracts/executor.ts";
export type { FitContext, Learner, LearnerOptions } from "./contracts/learner.ts";
export { type Decoder, type Model, type ModelJson, modelFrom, type SavableModel } from "./contracts/model.ts";
export { decodeScreened, type ScreenedModel, type Screener, screened } from "./contracts/screened.ts";
export { forCensoring } from "./data/censoring.ts";
export { type Features, featureMatrix } from "./data/features.ts";
export { type SurvivalData, type SurvivalDataInput, selectRows, survivalData } from "./data/survival-data.ts";
export { decodeKaplanMeier, kaplanMeier } from "./kaplan-meier.ts";
