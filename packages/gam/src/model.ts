import type { Features, SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, parseSaved } from "@tcsurv/core/contracts";
import { checkColumns } from "@tcsurv/core/data";
import {
  type Baseline,
  baselineSchema,
  proportionalCurves,
  proportionalCurvesAfter,
  proportionalTable,
} from "@tcsurv/cox/kit";
import * as v from "valibot";
import { cubicSpline } from "./spline.ts";

interface TermSummary {
  readonly name: string;
  /** Empty for a feature that enters linearly. */
  readonly knots: readonly number[];
  /** Effective degrees of freedom: about 0 if shrunk away, 1 if straight, more if curved. */
  readonly degreesOfFreedom: number;
}

/** One feature's part in a GAM. */
export interface GamTerm extends TermSummary {
  /** The log hazard ratio at a value of the feature. It averages 0 over the training rows. */
  shape(value: number): number;
}

export interface GamModel extends SavableModel {
  readonly terms: readonly GamTerm[];
  /** The sum of the terms for each row. */
  linearPredictor(features: Features): Float64Array;
}

interface TermState extends TermSummary {
  readonly origin: number;
  readonly coefficients: readonly number[];
  readonly mean: number;
}

function shapeOf({ knots, origin, coefficients, mean }: TermState): GamTerm["shape"] {
  if (knots.length === 0) return (value) => coefficients[0] * (value - origin) - mean;
  const spline = cubicSpline(knots);
  const local = new Float64Array(4);
  return (value) => {
    const first = spline.evaluate(value, local);
    let total = -mean;
    for (let k = 0; k < 4; k++) total += coefficients[first + k] * local[k];
    return total;
  };
}

export function gamModel(state: { terms: readonly TermState[]; baseline: Baseline }): GamModel {
  const terms = state.terms.map((term) => ({
    name: term.name,
    knots: term.knots,
    degreesOfFreedom: term.degreesOfFreedom,
    shape: shapeOf(term),
  }));
  const predictor = ({ values, columns }: Features, row: number): number => {
    let total = 0;
    for (let j = 0; j < columns; j++) total += terms[j].shape(values[row * columns + j]);
    return total;
  };
  return {
    ...defineModel({
      columns: terms.length,
      curves: (features, times) =>
        proportionalCurves(state.baseline, times, (row) => predictor(features, row)),
      table: (features, times) =>
        proportionalTable(state.baseline, times, features.rows, (row) => predictor(features, row)),
      curvesAfter: (features) => proportionalCurvesAfter(state.baseline, (row) => predictor(features, row)),
      toJSON: () => ({ kind: "gam", ...state }),
    }),
    terms,
    linearPredictor(features) {
      checkColumns(features, terms.length);
      return new Float64Array(features.rows).map((_, row) => predictor(features, row));
    },
  };
}

/** Rebuilds a GAM from its toJSON(). */
export function decodeGam(json: unknown): GamModel {
  const term = v.object({
    name: fields.text,
    knots: fields.rising,
    origin: fields.finite,
    coefficients: fields.numbers,
    mean: fields.finite,
    degreesOfFreedom: fields.finite,
  });
  const state = parseSaved("GAM", v.object({ terms: v.array(term), baseline: baselineSchema }), json);
  checkSaved(
    state.terms.every(
      ({ knots, coefficients }) =>
        knots.length !== 1 && coefficients.length === (knots.length > 0 ? knots.length + 2 : 1),
    ),
    "a GAM term's coefficients do not match its knots",
  );
  return gamModel(state);
}
