export type { BoundDefinition, Bounds, Limit } from "./bounds.ts";
export { type CalibrateOptions, type Calibration, calibrate } from "./calibrate.ts";
export type { CurveOptions } from "./curves.ts";
export type { PromiseOptions } from "./selection/promise.ts";
export type { CoverageEstimate } from "./selection/select.ts";
