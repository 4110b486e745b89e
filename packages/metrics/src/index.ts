export { brierScores, integratedBrierScore } from "./brier.ts";
export {
  type CalibrationAtOptions,
  type CalibrationGroup,
  calibrationAt,
  type DCalibration,
  dCalibration,
} from "./calibration.ts";
export { harrellConcordance, timeDependentAuc, type UnoOptions, unoConcordance } from "./concordance.ts";
export { type Coverage, type CoverageOptions, coverage, type SubgroupCoverage } from "./coverage.ts";
export { type Importance, type ImportanceOptions, permutationImportance } from "./importance.ts";
export type { Validation } from "./validation.ts";
