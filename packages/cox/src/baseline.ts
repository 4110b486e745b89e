import { type Curves, fields, type Steps, stepReader, stepsSchema, thinSteps } from "@tcsurv/core/contracts";
import * as v from "valibot";
import { hazardsAt, type RiskSets } from "./risk-sets.ts";

/** The cumulative hazard of a row whose linear predictor equals `reference`. */
export interface Baseline {
  readonly reference: number;
  readonly hazard: Steps;
}

export const baselineSchema: v.GenericSchema<Baseline> = v.object({
  reference: fields.finite,
  hazard: stepsSchema(0, Infinity),
});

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

export function proportionalCurves(
  { reference, hazard }: Baseline,
  times: Float64Array,
  predictor: (row: number) => number,
): Curves {
  const cumulative = stepReader(hazard, 0, times);
  return (row) => {
    // An infinite risk times a hazard of 0 would be NaN.
    const risk = Math.min(Number.MAX_VALUE, Math.exp(predictor(row) - reference));
    return (j) => Math.exp(-cumulative[j] * risk);
  };
}
