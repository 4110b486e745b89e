import { Predictor, withOneThreshold } from "@tcsurv/calibration/internal";
import { TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed } from "@tcsurv/core/numerics";
import { curvesFromElsewhere, withLazy } from "@tcsurv/core/support";
import type { FittedCurves } from "@tcsurv/pipeline/internal";
import type { Coefficient, Explanation, FitSummary, Forecast } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import * as v from "valibot";
import { coefficientsOf } from "../explain/coefficients.ts";
import { equationOf } from "../explain/equation.ts";
import { explainCases, explainRisks } from "../explain/explain.ts";
import { type ForecastOptions, forecastOf } from "../forecast/forecast.ts";
import { blueprintFrom } from "../format/clock.ts";
import { type SavedModel, toSaved } from "../format/save.ts";
import { type PredictingModel, predictingModel } from "../predict/model.ts";
import { readCases, type SurvivedOptions, survivedEntry } from "../state/cases.ts";
import { type ModelState, recordIn, summaryOf } from "../state/state.ts";

/** What `fit` returns. */
export interface TcsurvModel extends PredictingModel {
  /** What the fit found. */
  readonly summary: FitSummary;
  /** The stacks themselves. They take features: `encode(model.summary.columns, rows)`. */
  readonly curves: FittedCurves;
  /** Why each row's lower bound differs from a typical case's: a Shapley contribution for each column, in the unit of time. With `at`, the same for its risk by that time. */
  explain(
    rows: Rows,
    options?: SurvivedOptions & { readonly seed?: number; readonly at?: number },
  ): Explanation[];
  /** From a whole export: each running case's chance of the event in the periods ahead, and how many events to expect. */
  forecast(rows: Rows, options: ForecastOptions): Forecast;
  /** The estimates of the regressions that have weight in the survival curve. */
  coefficients(): Coefficient[];
  /** As plain data, which `loadModel` opens. */
  toJSON(): SavedModel;
}

const states = new WeakMap<FittedCurves, ModelState>();

/** Kept beside the model, since it is not for users. Curves that a user has changed stand for themselves. */
export function stateOf(model: TcsurvModel): ModelState {
  const curves = model?.curves;
  if (!curves?.survival)
    throw new TcsurvError(
      "bad-model",
      `This is not a model from fit() or loadModel(), and has no bounds. ${curvesFromElsewhere}`,
    );
  return (
    states.get(curves) ?? {
      ...withOneThreshold(curves),
      curves,
      encoding: model.summary.columns,
      blueprint: blueprintFrom(model.summary.outcome, {}),
      profile: [],
      ...recordIn(model.summary),
    }
  );
}

export function tcsurvModel(state: ModelState): TcsurvModel {
  const { curves } = state;
  const predictor = new Predictor(state);
  states.set(curves, state);
  const model: Omit<TcsurvModel, "summary"> = {
    ...predictingModel(state, predictor),
    curves,
    explain(rows, options = {}) {
      const entries = {
        ...survivedEntry,
        seed: v.optional(fields.seed, defaultSeed),
        at: v.optional(fields.nonNegative),
      };
      const { seed, at, ...reading } = parseOptions("explain", entries, options);
      const cases = readCases(state, rows, reading);
      return at === undefined
        ? explainCases(state, predictor, cases, seed)
        : explainRisks(state, predictor, cases, at, seed);
    },
    forecast(rows, options) {
      const { forecast, asked, casesAt } = forecastOf(state, rows, options);
      return withLazy(forecast, "cases", () => casesAt(asked));
    },
    coefficients: () => coefficientsOf(state),
    toJSON: () => toSaved(state),
  };
  return withLazy(model, "summary", () => {
    const equation = equationOf(state);
    return { ...summaryOf(state), coefficients: coefficientsOf(state), ...(equation && { equation }) };
  });
}
