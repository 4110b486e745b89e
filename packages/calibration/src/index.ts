export type { BoundDefinition, Bounds, Limit } from "./bounds.ts";
export { type CalibrateOptions, type Calibration, calibrate } from "./calibrate.ts";
export type { CurveOptions } from "./curves.ts";
export type { CoverageEstimate, PromiseOptions } from "./selection.ts";
