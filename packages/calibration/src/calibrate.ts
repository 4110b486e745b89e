import {
  type Features,
  type Model,
  type RunOptions,
  type SurvivalData,
  TcsurvError,
  type Warning,
} from "@tcsurv/core";
import { checkData, fields, parseOptions, quantileGrid, runEntries } from "@tcsurv/core/internal";
import * as v from "valibot";
import { type Bounds, predictBounds } from "./bounds.ts";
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

export interface CalibrateOptions extends PromiseOptions, RunOptions {
  /** S, fitted without the calibration rows. */
  readonly survival: Model;
  /** G, fitted without the calibration rows. */
  readonly censoring: Model;
  /** The times that a bound may take: usually those of the training rows. Any order; repeats count as ties. */
  readonly times: ArrayLike<number>;
  /** More distinct times than this are thinned to quantiles. @default 400 */
  readonly gridSize?: number;
}

/** The chosen τ with its coverage, and the bounds that it gives. */
export interface Calibration extends CoverageEstimate {
  /** Every candidate τ. */
  readonly table: readonly CoverageEstimate[];
  /** The grid on which both curves are read. */
  readonly times: Float64Array;
  readonly warnings: readonly Warning[];
  lowerBound(features: Features): Float64Array;
  /** The bounds, and what set each. */
  predict(features: Features): Bounds;
}

const model = v.custom<Model>(
  (input) => typeof (input as Model | undefined)?.survival === "function",
  "a fitted model, with a survival() method",
);

/** Chooses the latest lower bound that keeps the promise on calibration rows, by the TCsurv one-step estimator. */
export async function calibrate(data: SurvivalData, options: CalibrateOptions): Promise<Calibration> {
  const entries = {
    survival: model,
    censoring: model,
    times: fields.object<ArrayLike<number>>(),
    gridSize: v.optional(fields.integer(2), 400),
  };
  const settings = parseOptions("calibrate", { ...entries, ...promiseEntries, ...runEntries }, options);
  checkData(data);
  const given = Float64Array.from(settings.times);
  if (given.length === 0 || !given.every((time) => time >= 0 && time < Infinity)) {
    throw new TcsurvError(
      "bad-option",
      "`times` must be a list of finite times, 0 or more, such as those of the training rows.",
    );
  }
  const { survival, censoring, censoringFloor } = settings;
  const candidates = { survival, censoring, censoringFloor, times: quantileGrid(given, settings.gridSize) };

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
    table,
    times: candidates.times,
    warnings: calibrationWarnings(data, sums.moments(0).rows, chosen.tau, table[1], settings),
    lowerBound: (features) => predict(features).lowerBound,
    predict,
  };
}
