// Shared with tcsurv. Not a stable interface.
export { brierScorer, meanOverTime } from "./brier.ts";
export { calibrationInGroups, dCalibrationFrom } from "./calibration.ts";
export { type CensoringWeights, censoringWeights, fittedWeights, weightFloor } from "./censoring-weights.ts";
export { aucWith } from "./concordance.ts";
export { CoverageEvidence, type Subgroups } from "./coverage.ts";
export { importanceWith } from "./importance.ts";
export { imputeCensoringTimes, withoutCompeting } from "./imputed-censoring.ts";
export type { Weighting } from "./ipcw.ts";
export { atOwnTimes, atOwnTimesOf, type OwnValues } from "./own-times.ts";
export type { RiskRows } from "./risk-rows.ts";
export { emptyValidation, validationOf } from "./validation.ts";
