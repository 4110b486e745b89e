import type { Features, RunOptions, SurvivalData, Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { checkData, runEntries } from "@tcsurv/core/support";
import { type CurveOptions, curveEntries, onGrid } from "./curves.ts";
import { type BoundDefinition, type Bounds, type Candidates, predictBounds } from "./families/lower-bound.ts";
import { visitInfluences } from "./influence/visit.ts";
import { type PromiseOptions, type PromiseSettings, promiseEntries } from "./selection/promise.ts";
import { type CoverageEstimate, coverageTable, select } from "./selection/select.ts";
import { tauGrid } from "./selection/taus.ts";
import { calibrationWarnings } from "./selection/warnings.ts";
import { type Design, designOf, type Sampling } from "./variance/design.ts";
import { CoverageSums } from "./variance/sums.ts";

export interface CalibrateOptions extends CurveOptions, PromiseOptions, RunOptions {}

/** The chosen τ with its coverage, and the bounds that it gives. */
export interface Calibration extends CoverageEstimate, BoundDefinition {
  /** Every candidate τ. */
  readonly table: readonly CoverageEstimate[];

  readonly warnings: readonly Warning[];
  lowerBound(features: Features): Float64Array;
  /** The bounds, and what set each. */
  predict(features: Features): Bounds;
}

/** Chooses the latest lower bound that keeps the promise on calibration rows, by the TCsurv one-step estimator. */
export async function calibrate(data: SurvivalData, options: CalibrateOptions): Promise<Calibration> {
  const settings = parseOptions("calibrate", { ...curveEntries, ...promiseEntries, ...runEntries }, options);
  checkData(data);
  const candidates = { ...onGrid(settings), censoringFloor: settings.censoringFloor };
  const evidence = await weighEvidence(data, candidates, tauGrid, settings);
  return calibrationFrom(select(evidence.table, settings), candidates, evidence, settings);
}

interface Evidence {
  readonly table: readonly CoverageEstimate[];
  readonly design: Design;
}

/** The coverage of each candidate, on rows that its curves never saw. */
export async function weighEvidence(
  data: SurvivalData & Sampling,
  candidates: Candidates,
  taus: Float64Array,
  settings: PromiseSettings & RunOptions,
): Promise<Evidence> {
  const sums = new CoverageSums(designOf(data), taus.length);
  await visitInfluences(data, candidates, taus, (row, influence) => sums.add(row, influence), settings);
  return { table: coverageTable(taus, sums, settings), design: sums.design };
}

export function calibrationFrom(
  chosen: CoverageEstimate,
  candidates: Candidates,
  { table, design }: Evidence,
  promise: PromiseSettings,
): Calibration {
  const predict = (features: Features): Bounds => predictBounds(candidates, chosen.tau, features);
  return {
    ...chosen,
    ...candidates,
    table,
    warnings: calibrationWarnings(design, chosen.tau, table[1], promise),
    lowerBound: (features) => predict(features).lowerBound,
    predict,
  };
}
