import type { Model, SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, modelJson, parseSaved } from "@tcsurv/core/contracts";
import { sum } from "@tcsurv/core/numerics";
import { curvesOf, tableOfCurves } from "@tcsurv/core/support";
import * as v from "valibot";

/** One learner's part in a stack. */
export interface LearnerScore {
  readonly name: string;
  readonly weight: number;
  /** Its held-out loss, which the super learner literature calls the cross-validated risk. Null if the learner failed or there was nothing to choose between. */
  readonly risk: number | null;
}

/** A weighted mean of curves. */
export interface StackModel extends SavableModel {
  /** In the order of the library. Only a learner with weight has a model. */
  readonly learners: readonly (LearnerScore & { readonly model?: Model })[];
  /** The held-out loss of the stack at its chosen weights. */
  readonly risk: number | null;
}

export function stackModel(
  columns: number,
  learners: StackModel["learners"],
  risk: number | null,
): StackModel {
  const members = learners.flatMap(({ weight, model }) => (model ? [{ weight, model }] : []));
  const weights = Float64Array.from(members, ({ weight }) => weight);
  // The weights sum to 1 only up to rounding; dividing by their sum keeps a curve of 1 at exactly 1.
  const total = sum(weights);
  return {
    ...defineModel({
      columns,
      curves(features, times) {
        const sources = members.map(({ model }) => curvesOf(model, features, times));
        return (row) => {
          const curves: ((step: number) => number)[] = [];
          return (j, enough = Infinity) => {
            const limit = enough * total * (1 + 1e-12);
            let value = 0;
            for (let k = 0; k < sources.length && value <= limit; k++) {
              curves[k] ??= sources[k](row);
              value += weights[k] * curves[k](j);
            }
            return value / total;
          };
        };
      },
      table(features, times) {
        if (members.length === 1 && total === 1) return tableOfCurves(members[0].model, features, times);
        const table = new Float64Array(features.rows * times.length);
        for (const { weight, model } of members) {
          const own = tableOfCurves(model, features, times);
          for (let i = 0; i < table.length; i++) table[i] += weight * own[i];
        }
        for (let i = 0; i < table.length; i++) table[i] /= total;
        return table;
      },
      toJSON: () => ({
        kind: "stack",
        columns,
        risk,
        learners: learners.map(({ model, ...score }) =>
          model ? { ...score, model: modelJson(model) } : score,
        ),
      }),
    }),
    learners,
    risk,
  };
}

/** Rebuilds a stack from its toJSON(), with `decode` for its learners. */
export function decodeStack(json: unknown, decode: (json: unknown) => Model): StackModel {
  const risk = v.nullable(fields.finite);
  const learner = v.object({
    name: fields.text,
    weight: fields.nonNegative,
    risk,
    model: v.optional(v.unknown()),
  });
  const saved = parseSaved(
    "stack",
    v.object({ columns: fields.integer(0), risk, learners: v.array(learner) }),
    json,
  );
  checkSaved(
    Math.abs(sum(saved.learners.map(({ weight }) => weight)) - 1) < 1e-9,
    "a stack's weights do not sum to 1",
  );
  const learners = saved.learners.map(({ model, ...score }) =>
    score.weight > 0 ? { ...score, model: decode(model) } : score,
  );
  return stackModel(saved.columns, learners, saved.risk);
}
