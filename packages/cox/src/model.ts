import type { Features, SavableModel, Warning } from "@tcsurv/core";
import { checkSaved, defineModel, fields, parseSaved } from "@tcsurv/core/contracts";
import { checkColumns, linearPredictor } from "@tcsurv/core/data";
import * as v from "valibot";
import {
  type Baseline,
  baselineSchema,
  proportionalCurves,
  proportionalCurvesAfter,
  proportionalTable,
} from "./baseline.ts";

interface Estimates {
  /** Log hazard ratios, one for each feature, in the feature's own unit. */
  readonly coefficients: readonly number[];
  /** From the (penalised) information, not robust to clusters. 0 where no coefficient was fitted, and huge where the outcome is separated. */
  readonly standardErrors: readonly number[];
  /** The log partial likelihood, without any penalty. */
  readonly logLikelihood: number;
}

export interface CoxModel extends SavableModel, Estimates {
  /** Each row's log hazard ratio against the mean training row. */
  linearPredictor(features: Features): Float64Array;
}

interface CoxState extends Estimates {
  readonly centres: readonly number[];
  readonly baseline: Baseline;
}

export function coxModel(state: CoxState, warnings?: Warning[]): CoxModel {
  const { coefficients, standardErrors, logLikelihood, centres, baseline } = state;
  const predictor = (features: Features) => (row: number) =>
    linearPredictor(features, row, coefficients, centres);
  return {
    ...defineModel({
      columns: centres.length,
      curves: (features, times) => proportionalCurves(baseline, times, predictor(features)),
      table: (features, times) => proportionalTable(baseline, times, features.rows, predictor(features)),
      curvesAfter: (features) => proportionalCurvesAfter(baseline, predictor(features)),
      toJSON: () => ({ kind: "cox", coefficients, standardErrors, logLikelihood, centres, baseline }),
      warnings,
    }),
    coefficients,
    standardErrors,
    logLikelihood,
    linearPredictor(features) {
      checkColumns(features, centres.length);
      return new Float64Array(features.rows).map((_, row) => predictor(features)(row));
    },
  };
}

/** Rebuilds a Cox model from its toJSON(). */
export function decodeCox(json: unknown): CoxModel {
  const schema = v.object({
    coefficients: fields.numbers,
    standardErrors: fields.numbers,
    logLikelihood: fields.finite,
    centres: fields.numbers,
    baseline: baselineSchema,
  });
  const state = parseSaved("Cox model", schema, json);
  checkSaved(state.coefficients.length === state.centres.length, "a Cox model lacks coefficients");
  return coxModel(state);
}
