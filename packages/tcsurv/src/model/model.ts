import { Predictor, withOneThreshold } from "@tcsurv/calibration/internal";
import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed, range } from "@tcsurv/core/numerics";
import { checkedTimes, withLazy } from "@tcsurv/core/support";
import type { FittedCurves } from "@tcsurv/pipeline/internal";
import type { Explanation, FitSummary, Forecast } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import * as v from "valibot";
import { explainCases } from "../explain/explain.ts";
import { type ForecastOptions, forecastOf } from "../forecast/forecast.ts";
import { type SavedModel, toSaved } from "../format/save.ts";
import { notedCases, type Prediction, predictionsOf } from "../predict/predictions.ts";
import { readCases, type SurvivedOptions, survivedEntry } from "../state/cases.ts";
import { type ModelState, recordIn, summaryOf } from "../state/state.ts";

/** What `fit` returns. Rows may have their columns in any order, and need no outcome. */
export interface TcsurvModel {
  readonly summary: FitSummary;
  readonly warnings: readonly Warning[];
  /** For looking inside, as at a learner's coefficients. They take features: `encode(model.summary.columns, rows)`. */
  readonly curves: FittedCurves;
  /** One bound a row, in the data's own unit of time. It is never below the time survived or the entry. */
  lowerBound(rows: Rows, options?: SurvivedOptions): Float64Array;
  /** The other end of each row's interval, or Infinity where there is none. It needs `interval` at the fit. */
  upperBound(rows: Rows, options?: SurvivedOptions): Float64Array;
  /** The chance of lasting beyond each time, row by row: `[row * times.length + j]`. With `competing`, one minus the incidence. */
  survival(rows: Rows, times: ArrayLike<number>, options?: SurvivedOptions): Float64Array;
  /** Each row's bound with all that goes with it. */
  predict(rows: Rows, options?: SurvivedOptions & { readonly times?: ArrayLike<number> }): Prediction[];
  /** Why each row's lower bound differs from a typical case's: a Shapley contribution for each column, in the unit of time. */
  explain(rows: Rows, options?: SurvivedOptions & { readonly seed?: number }): Explanation[];
  /** From a whole export: each running case's chance of the event in the periods ahead, and how many events to expect. */
  forecast(rows: Rows, options: ForecastOptions): Forecast;
  toJSON(): SavedModel;
}

const states = new WeakMap<FittedCurves, ModelState>();

/** Kept beside the model, since it is not for users. Curves that a user has changed stand for themselves. */
export function stateOf(model: TcsurvModel): ModelState {
  const { curves } = model;
  return (
    states.get(curves) ?? {
      ...withOneThreshold(curves),
      curves,
      encoding: model.summary.columns,
      profile: [],
      ...recordIn(model.summary),
    }
  );
}

export function tcsurvModel(state: ModelState): TcsurvModel {
  const { curves } = state;
  const predictor = new Predictor(state);
  states.set(curves, state);
  const bounder =
    (end: "lowerBound" | "upperBound") =>
    (rows: Rows, options: SurvivedOptions = {}, ...more: unknown[]): Float64Array => {
      if (end === "upperBound" && !curves.interval)
        throw new TcsurvError("bad-option", "This model has only lower bounds. Fit it with `interval`.");
      // As a callback of map(), it is handed an index and the list.
      const reading = parseOptions(
        end,
        survivedEntry,
        typeof options === "number" && more.length > 0 ? {} : options,
      );
      return predictor.bounds(readCases(state, rows, reading))[end];
    };
  const model: Omit<TcsurvModel, "summary"> = {
    warnings: state.warnings,
    curves,
    lowerBound: bounder("lowerBound"),
    upperBound: bounder("upperBound"),
    survival(rows, given, options = {}) {
      const reading = parseOptions("survival", survivedEntry, options);
      // The curves are shared, so they need no group.
      const [cases, times] = [
        readCases({ ...state, grouping: undefined }, rows, reading),
        checkedTimes(given),
      ];
      if (!cases.survived && !state.entries && !curves.competing)
        return curves.survival.survival(cases.features, times);
      const values = new Float64Array(cases.features.rows * times.length);
      predictor.visit(cases, times, (row, { survival }) => {
        for (let j = 0; j < times.length; j++) values[row * times.length + j] = survival(j);
      });
      return values;
    },
    predict(rows, options = {}) {
      const entries = { times: v.optional(fields.object<ArrayLike<number>>(), []), ...survivedEntry };
      const { times, ...reading } = parseOptions("predict", entries, options);
      const asked = { times: checkedTimes(times) };
      return predictionsOf(state, predictor, notedCases(state, rows, reading), asked);
    },
    explain(rows, options = {}) {
      const entries = { ...survivedEntry, seed: v.optional(fields.seed, defaultSeed) };
      const { seed, ...reading } = parseOptions("explain", entries, options);
      return explainCases(state, predictor, readCases(state, rows, reading), seed);
    },
    forecast(rows, options) {
      const { forecast, size, casesIn } = forecastOf(state, rows, options);
      return withLazy(forecast, "cases", () => casesIn(range(size)));
    },
    toJSON: () => toSaved(state),
  };
  return withLazy(model, "summary", () => summaryOf(state));
}
