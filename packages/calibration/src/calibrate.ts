import type { Features, RunOptions, SurvivalData, Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { checkData, runEntries } from "@tcsurv/core/support";
import { type BoundDefinition, type Bounds, predictBounds } from "./bounds.ts";
import { type CurveOptions, curveEntries, onGrid } from "./curves.ts";
import { visitInfluences } from "./influence.ts";
import { CoverageSums } from "./moments.ts";
import {
  type CoverageEstimate,
  coverageAt,
  type PromiseOptions,
  promiseEntries,
  select,
  tauGrid,
} from "./selection.ts";
import { calibrationWarnings } from "./warnings.ts";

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

  const sums = new CoverageSums(tauGrid.length);
  await visitInfluences(
    data,
    candidates,
    tauGrid,
    (row, influence) => sums.add(influence, data.weights[row], data.clusters?.[row]),
    settings,
  );
  const table = Array.from(tauGrid, (tau, k) => coverageAt(tau, sums.moments(k), settings));
  const chosen = select(table, settings);
  const predict = (features: Features): Bounds => predictBounds(candidates, chosen.tau, features);
  return {
    ...chosen,
    ...candidates,
    table,
    warnings: calibrationWarnings(data, sums.moments(0).rows, chosen.tau, table[1], settings),
    lowerBound: (features) => predict(features).lowerBound,
    predict,
  };
}
