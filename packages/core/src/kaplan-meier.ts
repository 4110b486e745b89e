import * as v from "valibot";
import { order } from "./arrays.ts";
import type { SurvivalData } from "./data.ts";
import { defineLearner, type Learner, type LearnerOptions, learnerOptions } from "./learner.ts";
import { defineModel, type SavableModel } from "./model.ts";
import { type Steps, stepReader, stepsSchema, thinSteps } from "./steps.ts";
import { fields, parseSaved } from "./validation.ts";

/** The Kaplan–Meier curve: the same for every row, whatever its features. */
export function kaplanMeier(options: LearnerOptions = {}): Learner<SavableModel> {
  return defineLearner({
    ...learnerOptions("kaplanMeier", {}, options),
    fit: (data) =>
      kaplanMeierModel(
        data.features.columns,
        thinSteps(productLimit(data), (value) => value),
      ),
  });
}

export function productLimit({ time, event, weights }: SurvivalData): Steps {
  const rows = order(time);
  const times: number[] = [];
  const spared: number[] = [];
  // From the last time backwards, so that the weight at risk is a sum and never a difference.
  let atRisk = 0;
  for (let i = rows.length - 1; i >= 0; ) {
    const now = time[rows[i]];
    let events = 0;
    for (; i >= 0 && time[rows[i]] === now; i--) {
      if (event[rows[i]]) events += weights[rows[i]];
      else atRisk += weights[rows[i]];
    }
    if (events === 0) continue;
    times.push(now);
    spared.push(atRisk / (atRisk + events));
    atRisk += events;
  }
  const values = spared.reverse();
  for (let j = 1; j < values.length; j++) values[j] *= values[j - 1];
  return { times: times.reverse(), values };
}

function kaplanMeierModel(columns: number, curve: Steps): SavableModel {
  return defineModel({
    columns,
    curves(_, times) {
      const values = stepReader(curve, 1, times);
      const read = (j: number): number => values[j];
      return () => read;
    },
    toJSON: () => ({ kind: "kaplanMeier", columns, curve }),
  });
}

export function decodeKaplanMeier(json: unknown): SavableModel {
  const schema = v.object({ columns: fields.integer(0), curve: stepsSchema(1, 0) });
  const { columns, curve } = parseSaved("Kaplan–Meier curve", schema, json);
  return kaplanMeierModel(columns, curve);
}
