export { forCensoring } from "./censoring.ts";
export { type SurvivalData, type SurvivalDataInput, selectRows, survivalData } from "./data.ts";
export { type ErrorCode, TcsurvError, type Warning } from "./errors.ts";
export type { Executor, FitResult, FitTask, Progress, RunOptions } from "./executor.ts";
export { type Features, featureMatrix } from "./features.ts";
export { decodeKaplanMeier, kaplanMeier } from "./kaplan-meier.ts";
export type { FitContext, Learner, LearnerOptions } from "./learner.ts";
export { type Decoder, type Model, type ModelJson, modelFrom, type SavableModel } from "./model.ts";
export { decodeScreened, type ScreenedModel, type Screener, screened } from "./screened.ts";
