import type { Features, RunOptions, SurvivalData, Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { checkData, runEntries } from "@tcsurv/core/support";
import { type BoundDefinition, type Bounds, predictBounds } from "./bounds.ts";
import { type CurveOptions, curveEntries, onGrid } from "./curves.ts";
import { type PromiseOptions, promiseEntries } from "./selection/promise.ts";
import type { CoverageEstimate } from "./selection/select.ts";
import { calibrationWarnings } from "./selection/warnings.ts";
import { chooseThresholds } from "./thresholds/choose.ts";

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
  const [{ tau, estimate, plugIn, limit, table, design }] = await chooseThresholds(
    data,
    candidates,
    settings,
  );
  const predict = (features: Features): Bounds => predictBounds(candidates, tau, features);
  return {
    ...{ tau, estimate, plugIn, limit },
    ...candidates,
    table,
    warnings: calibrationWarnings(design, tau, table[1], settings),
    lowerBound: (features) => predict(features).lowerBound,
    predict,
  };
}
