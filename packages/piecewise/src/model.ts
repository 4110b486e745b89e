import { type SavableModel, TcsurvError } from "@tcsurv/core";
import { checkSaved, defineModel, fields, modelJson, parseSaved } from "@tcsurv/core/contracts";
import { type Intervals, intervalCurves, intervalEntries, linearPredictor } from "@tcsurv/core/data";
import * as v from "valibot";
import type { PoissonEffects } from "./poisson.ts";
import { decodeRandomForest } from "./random-forest.ts";
import { type FittedRegressor, withIntervals } from "./regressor.ts";

export function poissonModel(intervals: Intervals, effects: PoissonEffects): SavableModel {
  const { centres, intercepts, coefficients } = effects;
  return defineModel({
    columns: centres.length,
    curves: (features, times) =>
      intervalCurves(intervals, times, (row) =>
        Float64Array.from(intercepts, (intercept, k) =>
          Math.exp(intercept + linearPredictor(features, row, coefficients[k], centres)),
        ),
      ),
    toJSON: () => ({ kind: "piecewise", ...intervals, effects }),
  });
}

export function regressorModel(
  intervals: Intervals,
  columns: number,
  regressor: FittedRegressor,
): SavableModel {
  const { edges } = intervals;
  return defineModel({
    columns,
    curves: (features, times) =>
      intervalCurves(intervals, times, (row) => {
        const chances = Float64Array.from(
          regressor.predict(
            withIntervals(
              features,
              edges.map((_, interval) => ({ row, interval })),
            ),
          ),
        );
        if (chances.length !== edges.length || chances.some(Number.isNaN)) {
          throw new TcsurvError(
            "bad-curves",
            "A regressor's predict() must return one number for each row, and never NaN.",
          );
        }
        return chances.map((chance) => -Math.log1p(-Math.max(0, Math.min(1, chance))));
      }),
    toJSON: () => ({ kind: "piecewise", ...intervals, columns, regressor: modelJson(regressor) }),
  });
}

/** @param regressors Decoders for your own regressors, by the `kind` that they save. */
/** Rebuilds a piecewise model from its toJSON(). */
export function decodePiecewise(
  json: unknown,
  regressors: Readonly<Record<string, (json: unknown) => FittedRegressor>> = {},
): SavableModel {
  const effects = v.object({
    centres: fields.numbers,
    intercepts: fields.numbers,
    coefficients: v.array(fields.numbers),
  });
  const schema = v.union([
    v.object({ ...intervalEntries, effects }),
    v.object({
      ...intervalEntries,
      columns: fields.integer(0),
      regressor: v.looseObject({ kind: fields.text }),
    }),
  ]);
  const saved = parseSaved("piecewise model", schema, json);
  const intervals = { edges: saved.edges, ...(saved.clock && { clock: saved.clock }) };
  if ("effects" in saved) {
    const { centres, intercepts, coefficients } = saved.effects;
    checkSaved(
      [intercepts, coefficients].every(({ length }) => length === saved.edges.length) &&
        coefficients.every(({ length }) => length === centres.length),
      "a piecewise model lacks coefficients",
    );
    return poissonModel(intervals, saved.effects);
  }
  const { kind } = saved.regressor;
  const decode = new Map(Object.entries({ randomForestRegressor: decodeRandomForest, ...regressors })).get(
    kind,
  );
  if (!decode)
    throw new TcsurvError(
      "bad-model",
      `The model uses a regressor of kind ${JSON.stringify(kind)}. Give decodePiecewise its decoder.`,
    );
  return regressorModel(intervals, saved.columns, decode(saved.regressor));
}
