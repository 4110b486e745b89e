import * as v from "valibot";
import { defineLearner, type Learner } from "./contracts/learner.ts";
import { defineModel, type SavableModel } from "./contracts/model.ts";
import type { LearnerOptions } from "./contracts/part.ts";
import { curveAfter, type Steps, stepReader, stepsSchema, thinSteps } from "./contracts/steps.ts";
import { sweepRiskSets, type TimedRows } from "./data/risk-sets.ts";
import { order } from "./numerics/arrays.ts";
import { fields, parseSaved } from "./support/validation.ts";

/** The Kaplan–Meier curve: the same for every row, whatever its features. */
export function kaplanMeier(options: LearnerOptions = {}): Learner<SavableModel> {
  return defineLearner({
    kind: "kaplanMeier",
    factory: kaplanMeier,
    options,
    respectsEntry: true,
    fit: (data) =>
      kaplanMeierModel({
        columns: data.features.columns,
        curve: thinSteps(productLimit(data), (value) => value),
        ...(data.entry && { hazard: cumulativeHazard(data) }),
      }),
  });
}

/** Stands in for the infinite hazard of a step at which every row at risk ends. */
export const finalStep = 40;

/** At each event time, the share of the risk set that outlasts it. */
function conditionalSurvival(rows: TimedRows): Steps {
  const ordered = order(rows.time);
  const times: number[] = [];
  const shares: number[] = [];
  sweepRiskSets(rows, ordered, (start, _end, failed, survivors) => {
    if (failed === 0) return;
    times.push(rows.time[ordered[start]]);
    shares.push(survivors / (survivors + failed));
  });
  return { times: times.reverse(), values: shares.reverse() };
}

export function productLimit(rows: TimedRows): Steps {
  const { times, values } = conditionalSurvival(rows);
  for (let j = 1; j < values.length; j++) values[j] *= values[j - 1];
  return { times, values };
}

/** When a falling curve reaches one half. If it rests there, the middle of that stretch, which may last until `end`. */
export function medianOf(
  times: readonly number[],
  chances: readonly (number | null)[],
  end: number,
): number | null {
  const [reached, passed] = [1e-8, -1e-8].map((slack) =>
    chances.findIndex((chance) => chance !== null && chance <= 0.5 + slack),
  );
  return reached < 0 ? null : (times[reached] + (times[passed] ?? end)) / 2;
}

/** −ln of the curve. It goes on after a tiny early risk set has taken the curve to 0, for those who enter later. */
function cumulativeHazard(rows: TimedRows): Steps {
  const { times, values } = conditionalSurvival(rows);
  for (let j = 0; j < values.length; j++)
    values[j] = (values[j - 1] ?? 0) + Math.min(finalStep, -Math.log(values[j]));
  return thinSteps({ times, values }, (hazard) => 1 - hazard / values[values.length - 1]);
}

function kaplanMeierModel(state: { columns: number; curve: Steps; hazard?: Steps }): SavableModel {
  const { columns, curve, hazard } = state;
  return defineModel({
    columns,
    curves(_, times) {
      const values = stepReader(curve, 1, times);
      const read = (j: number): number => values[j];
      return () => read;
    },
    table({ rows }, times) {
      const values = stepReader(curve, 1, times);
      const table = new Float64Array(rows * times.length);
      for (let row = 0; row < rows; row++) table.set(values, row * times.length);
      return table;
    },
    curvesAfter: hazard && (() => (_, entry) => curveAfter(hazard, entry)),
    toJSON: () => ({ kind: "kaplanMeier", ...state }),
  });
}

/** Rebuilds a Kaplan–Meier model from its toJSON(). */
export function decodeKaplanMeier(json: unknown): SavableModel {
  const schema = v.object({
    columns: fields.integer(0),
    curve: stepsSchema(1, 0),
    hazard: v.optional(stepsSchema(0, Infinity)),
  });
  return kaplanMeierModel(parseSaved("Kaplan–Meier curve", schema, json));
}
