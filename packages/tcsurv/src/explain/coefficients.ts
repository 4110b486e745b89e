import type { AftModel } from "@tcsurv/aft";
import type { CoxModel } from "@tcsurv/cox";
import { type FeatureTerm, termsOf } from "@tcsurv/dataset/internal";
import type { Coefficient } from "@tcsurv/report";
import type { ModelState } from "../state/state.ts";

/** What a built-in learner's model may have. One that wraps another has it as `model`, and may have `kept` only some features. */
type Inside = Partial<Pick<AftModel, "coefficients" | "bends" | "family">> & {
  readonly standardErrors?: (AftModel | CoxModel)["standardErrors"];
  readonly penalty?: number;
  readonly model?: object;
  readonly kept?: readonly number[];
};

/** A user's own model may have `coefficients` too, on a scale that we cannot know. */
const isRegression = ({ coefficients, standardErrors, penalty }: Inside): boolean =>
  Array.isArray(coefficients) && (standardErrors !== undefined || penalty !== undefined);

export function coefficientsOf({ curves, encoding, blueprint, entries, record }: ModelState): Coefficient[] {
  const outcome = blueprint.roles;
  const entry = entries ? [{ column: outcome.entry ?? "(time survived)" }] : [];
  // A trend takes the place of whatever a learner made of its column.
  const terms = [...termsOf(encoding), ...entry].map((term) =>
    term.column === record().trend?.column ? undefined : term,
  );
  const { weights, count, censoredCount, cluster, subject } = outcome;
  const areRowsCases = (weights ?? count ?? censoredCount ?? cluster ?? subject) === undefined;

  const within = (
    learner: string,
    inside: Inside,
    own: readonly (FeatureTerm | undefined)[],
  ): Coefficient[] => {
    const { model, kept, coefficients, standardErrors, bends = [], family } = inside;
    if (model) return within(learner, model, kept?.map((j) => own[j]) ?? own);
    if (!isRegression(inside) || !coefficients) return [];
    const errors =
      standardErrors && "coefficients" in standardErrors ? standardErrors.coefficients : standardErrors;
    return coefficients.flatMap((estimate: number, j) => {
      const term = own[j];
      // An effect that bends is no one number, and an error of 0 marks a feature that was not fitted.
      if (!term || errors?.[j] === 0 || bends.some(({ feature }) => feature === j)) return [];
      const scale = family ? "logTimeRatio" : "logHazardRatio";
      return {
        learner,
        ...term,
        scale,
        estimate,
        ...(errors && areRowsCases && { standardError: errors[j] }),
      };
    });
  };
  return curves.survival.learners.flatMap(({ name, model }) =>
    model ? within(name, model as Inside, terms) : [],
  );
}
