import * as v from "valibot";
import { defineLearner, type Learner, type LearnerOptions } from "./contracts/learner.ts";
import { defineModel, type SavableModel } from "./contracts/model.ts";
import { type Steps, stepReader, stepsSchema, thinSteps } from "./contracts/steps.ts";
import { fields, parseSaved } from "./contracts/validation.ts";
import { sweepRiskSets, type TimedRows } from "./data/risk-sets.ts";
import { order } from "./numerics/arrays.ts";

/** The Kaplan–Meier curve: the same for every row, whatever its features. */
export function kaplanMeier(options: LearnerOptions = {}): Learner<SavableModel> {
  return defineLearner({
    kind: "kaplanMeier",
    factory: kaplanMeier,
    options,
    fit: (data) =>
      kaplanMeierModel(
        data.features.columns,
        thinSteps(productLimit(data), (value) => value),
      ),
  });
}

export function productLimit(rows: TimedRows): Steps {
  const ordered = order(rows.time);
  const times: number[] = [];
  const shares: number[] = [];
  sweepRiskSets(rows, ordered, (start, _end, failed, spared) => {
    if (failed === 0) return;
    times.push(rows.time[ordered[start]]);
    shares.push(spared / (spared + failed));
  });
  const values = shares.reverse();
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
