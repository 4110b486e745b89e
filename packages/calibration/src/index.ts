export { featureMatrix, modelFrom, survivalData } from "@tcsurv/core";
export { type Calibration, calibrate } from "./calibrate.ts";
export type { CurveOptions } from "./curves/grid.ts";
export type { BoundDefinition, Limit } from "./kinds/kind.ts";
export type { CalibrateOptions, CaseOptions } from "./options.ts";
export type { Bounds } from "./prediction/predictor.ts";
export type { PromiseOptions } from "./selection/promise.ts";
export type { CoverageEstimate } from "./selection/select.ts";
export type { CalibratedThreshold } from "./thresholds/choose.ts";
