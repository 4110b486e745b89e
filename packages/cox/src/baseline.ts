import {
  type Curves,
  type CurvesAfter,
  curveAfter,
  fields,
  type Steps,
  stepReader,
  stepsSchema,
  thinSteps,
} from "@tcsurv/core/contracts";
import * as v from "valibot";
import { hazardsAt, type RiskSets } from "./risk-sets.ts";

/** The cumulative hazard of a row whose linear predictor equals `reference`. */
export interface Baseline {
  readonly reference: number;
  readonly hazard: Steps;
}

/** The schema of a saved baseline. */
export const baselineSchema: v.GenericSchema<Baseline> = v.object({
  reference: fields.finite,
  hazard: stepsSchema(0, Infinity),
});

/** The baseline cumulative hazard, given each row's linear predictor. */
export function baselineOf(sets: RiskSets, predictor: Float64Array): Baseline {
  const { jumps, shift } = hazardsAt(sets, predictor);
  const times: number[] = [];
  const values: number[] = [];
  let cumulative = 0;
  jumps.forEach((jump, k) => {
    if (jump === 0) return;
    cumulative += jump;
    times.push(sets.data.time[sets.starts[k]]);
    values.push(cumulative);
  });
  const typicalRisk = Math.exp(-shift);
  return {
    reference: shift,
    hazard: thinSteps({ times, values }, (hazard) => Math.exp(-hazard * typicalRisk)),
  };
}

// An infinite risk times a hazard of 0 would be NaN.
const riskOf = ({ reference }: Baseline, predictor: number): number =>
  Math.min(Number.MAX_VALUE, Math.exp(predictor - reference));

/** Curves whose hazards are a baseline's times exp of each row's predictor. */
export function proportionalCurves(
  baseline: Baseline,
  times: Float64Array,
  predictor: (row: number) => number,
): Curves {
  const cumulative = stepReader(baseline.hazard, 0, times);
  return (row) => {
    const risk = riskOf(baseline, predictor(row));
    return (j) => Math.exp(-cumulative[j] * risk);
  };
}

/** The same, given that a row has lasted until its entry. */
export function proportionalCurvesAfter(
  baseline: Baseline,
  predictor: (row: number) => number,
): ReturnType<CurvesAfter> {
  return (row, entry) => curveAfter(baseline.hazard, entry, riskOf(baseline, predictor(row)));
}

/** The same as `proportionalCurves`, for every row and time. */
export function proportionalTable(
  baseline: Baseline,
  times: Float64Array,
  rows: number,
  predictor: (row: number) => number,
): Float64Array {
  const cumulative = stepReader(baseline.hazard, 0, times);
  const table = new Float64Array(rows * times.length);
  for (let row = 0, at = 0; row < rows; row++) {
    const risk = riskOf(baseline, predictor(row));
    // The hazard steps at only some of a grid's times.
    for (let j = 0; j < times.length; j++, at++)
      table[at] =
        j > 0 && cumulative[j] === cumulative[j - 1] ? table[at - 1] : Math.exp(-cumulative[j] * risk);
  }
  return table;
}
