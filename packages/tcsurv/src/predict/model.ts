import { Predictor } from "@tcsurv/calibration/internal";
import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { validatedTimes } from "@tcsurv/core/support";
import type { Rows } from "@tcsurv/dataset";
import * as v from "valibot";
import { readCases, type SurvivedOptions, survivedEntry } from "../state/cases.ts";
import type { ModelState } from "../state/state.ts";
import { notedCases, type Prediction, predictionsOf } from "./predictions.ts";

/** The part of a model that predicts. Rows may have their columns in any order, and need no outcome. */
export interface PredictingModel {
  /** The fit's, with any doubts about its promise. */
  readonly warnings: readonly Warning[];
  /** One bound a row, in the data's own unit of time. It is never below the time survived or the entry. */
  lowerBound(rows: Rows, options?: SurvivedOptions): Float64Array;
  /** The other end of each row's interval, or Infinity where there is none. It needs `interval` at the fit. */
  upperBound(rows: Rows, options?: SurvivedOptions): Float64Array;
  /** The chance of lasting beyond each time, row by row: `[row * times.length + j]`. With `competing`, one minus the incidence. */
  survival(rows: Rows, times: ArrayLike<number>, options?: SurvivedOptions): Float64Array;
  /** Each row's bound with all that goes with it. */
  predict(rows: Rows, options?: SurvivedOptions & { readonly times?: ArrayLike<number> }): Prediction[];
}

export function predictingModel(
  state: ModelState,
  predictor: Predictor = new Predictor(state),
): PredictingModel {
  const { curves } = state;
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
  return {
    warnings: state.warnings,
    lowerBound: bounder("lowerBound"),
    upperBound: bounder("upperBound"),
    survival(rows, given, options = {}) {
      const reading = parseOptions("survival", survivedEntry, options);
      // The curves are shared, so they need no group.
      const cases = readCases({ ...state, grouping: undefined }, rows, reading);
      const times = validatedTimes(given);
      if (!cases.survived && !state.entries && !curves.competing && !state.checkGap)
        return curves.survival.survival(cases.features, times);
      const values = new Float64Array(cases.features.rows * times.length);
      predictor.forEachPrediction(cases, times, (row, { survival }) => {
        for (let j = 0; j < times.length; j++) values[row * times.length + j] = survival(j);
      });
      return values;
    },
    predict(rows, options = {}) {
      const entries = { times: v.optional(fields.object<ArrayLike<number>>(), []), ...survivedEntry };
      const { times, ...reading } = parseOptions("predict", entries, options);
      const asked = { times: validatedTimes(times) };
      return predictionsOf(state, predictor, notedCases(state, rows, reading), asked);
    },
  };
}
