import * as v from "valibot";
import type { CaseData } from "../data/cases.ts";
import { type Features, selectColumns } from "../data/features.ts";
import { range } from "../numerics/arrays.ts";
import { TcsurvError } from "../support/errors.ts";
import { checkSaved, fields, parseSaved } from "../support/validation.ts";
import { defineLearner, type Learner } from "./learner.ts";
import { defineModel, type Model, modelJson, type SavableModel } from "./model.ts";

/**
 * Lets a learner that handles left truncation join a stack on the clock that starts at entry, as S(E + u | w) / S(E
 * | w). It takes the data of `onEntryClock`, whose last feature is E.
 */
export function fromEntry(learner: Learner): Learner {
  const options = { name: learner.name, learner };
  return defineLearner({
    kind: "fromEntry",
    factory: fromEntry,
    options,
    schema: { learner: fields.object() },
    async fit({ features, exitTime, time, event, weights, clusters }: CaseData, { seed, signal }) {
      const entry = selectColumns(features, [features.columns - 1]).values;
      const original = {
        features: withoutEntryFeature(features),
        time: exitTime ?? time,
        event,
        weights,
        clusters,
        entry,
      };
      return fromEntryModel(features.columns, await learner.fit(original, { seed, signal }));
    },
  });
}

export const withoutEntryFeature = (features: Features): Features =>
  selectColumns(features, [...range(features.columns - 1)]);

/** Times since entry were rounded down to merge ties, and the sum must not fall short of a tied step. */
const pastElapsed = 1 + 2e-9;
const pastEntry = 1 + 1e-14;

/** Estimates such as `coefficients` show through. */
function fromEntryModel(columns: number, model: Model): SavableModel {
  const { curvesAfter, ...estimates } = model;
  if (!curvesAfter)
    throw new TcsurvError(
      "learner-failed",
      "A learner that respects entry must give its model a curvesAfter().",
    );
  return {
    ...estimates,
    ...defineModel({
      columns,
      curves(features, times) {
        const after = curvesAfter(withoutEntryFeature(features));
        return (row) => {
          const entry = features.values[(row + 1) * columns - 1];
          const curve = after(row, entry);
          if (entry === 0) return (j) => curve(times[j]);
          return (j) => (times[j] > 0 ? curve(entry * pastEntry + times[j] * pastElapsed) : 1);
        };
      },
      toJSON: () => ({ kind: "fromEntry", columns, model: modelJson(model) }),
      warnings: model.warnings,
    }),
  };
}

export function decodeFromEntry(json: unknown, decode: (json: unknown) => Model): SavableModel {
  const schema = v.object({ columns: fields.integer(1), model: v.unknown() });
  const saved = parseSaved("model with delayed entry", schema, json);
  const model = decode(saved.model);
  checkSaved(model.curvesAfter !== undefined, "a model with delayed entry cannot start late");
  return fromEntryModel(saved.columns, model);
}
