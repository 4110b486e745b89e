import type { LearnerOptions, Screener } from "@tcsurv/core";
import { defineScreener, fields } from "@tcsurv/core/contracts";
import { makeFolds, selectColumns } from "@tcsurv/core/data";
import { normalQuantile } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { fitCox } from "./cox.ts";
import { lassoSolver } from "./lasso.ts";
import { riskSets } from "./risk-sets.ts";
import { crossValidatedStep, tuningTolerance } from "./tuning.ts";

/** The options of `marginalScreener`. */
export interface MarginalScreenerOptions extends LearnerOptions {
  /** The largest two-sided Wald p-value that is kept. @default 0.1 */
  readonly threshold?: number;
  /** Keep at least this many features, the strongest first. @default 2 */
  readonly minFeatures?: number;
}

/** The options of `lassoScreener`. */
export interface LassoScreenerOptions extends LearnerOptions {
  /** Folds for choosing the penalty. @default 5 */
  readonly folds?: number;
  /** Keep at least this many features, in the order that they enter the path. @default 2 */
  readonly minFeatures?: number;
}

const minFeatures = v.optional(fields.integer(1), 2);

/** Keeps the features that are significant on their own in a Cox model. */
export function marginalScreener(options: MarginalScreenerOptions = {}): Screener {
  return defineScreener({
    kind: "marginalScreener",
    factory: marginalScreener,
    options,
    schema: { threshold: v.optional(fields.fraction, 0.1), minFeatures },
    select(data, { settings }) {
      const critical = normalQuantile(1 - settings.threshold / 2);
      const sets = riskSets(data, "efron");
      const strengths = data.features.names.map((_, j) => {
        const alone = { ...sets, data: { ...sets.data, features: selectColumns(sets.data.features, [j]) } };
        const plain = fitCox(alone, 0);
        // A feature that separates the outcome has no finite error, and is the last that should be dropped.
        const model = plain.warnings.some(({ code }) => code === "separation") ? fitCox(alone, 1) : plain;
        return Math.abs(model.coefficients[0] / model.standardErrors[0]) || 0;
      });
      return strongest(
        strengths,
        Math.max(settings.minFeatures, strengths.filter((z) => z >= critical).length),
      );
    },
  });
}

/** Keeps the features that a cross-validated lasso Cox model uses. */
export function lassoScreener(options: LassoScreenerOptions = {}): Screener {
  return defineScreener({
    kind: "lassoScreener",
    factory: lassoScreener,
    options,
    schema: { folds: v.optional(fields.integer(2), 5), minFeatures },
    select(data, { settings, seed }) {
      const lasso = lassoSolver(data, tuningTolerance);
      const best = crossValidatedStep(data, lasso.penalties, makeFolds(data, settings.folds, seed));
      const stepsInModel = data.features.names.map(() => 0);
      for (const [step, penalty] of lasso.penalties.entries()) {
        const used = lasso.solve(penalty).flatMap((coefficient, j) => (coefficient === 0 ? [] : [j]));
        if (step === best && used.length >= settings.minFeatures) return used;
        for (const j of used) stepsInModel[j]++;
        if (step >= best && used.length >= settings.minFeatures) break;
      }
      return strongest(stepsInModel, settings.minFeatures);
    },
  });
}

function strongest(strengths: number[], count: number): number[] {
  const ranked = [...strengths.keys()].sort((a, b) => strengths[b] - strengths[a]);
  return ranked.slice(0, count).sort((a, b) => a - b);
}
