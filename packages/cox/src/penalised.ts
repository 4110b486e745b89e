import type { Learner, LearnerOptions, SavableModel, SurvivalData } from "@tcsurv/core";
import { checkSaved, defineLearner, defineModel, fields, parseSaved } from "@tcsurv/core/contracts";
import { eventCount, linearPredictor, makeFolds, scalingOf } from "@tcsurv/core/data";
import * as v from "valibot";
import { type Baseline, baselineOf, baselineSchema, proportionalCurves } from "./baseline.ts";
import { lassoSolver } from "./lasso.ts";
import { riskSets } from "./risk-sets.ts";
import { crossValidatedStep, tuningTolerance } from "./tuning.ts";

/** The options of `penalisedCox`. */
export interface PenalisedCoxOptions extends LearnerOptions {
  /** From 0, a ridge that keeps every feature, to 1, a lasso that keeps few. @default 0.5 */
  readonly lassoShare?: number;
  /** Folds for choosing the penalty. @default 5 */
  readonly folds?: number;
}

export interface PenalisedCoxModel extends SavableModel {
  /** Log hazard ratios in the features' own units, shrunk towards 0. */
  readonly coefficients: readonly number[];
  /** The one chosen, for standardised features and the log partial likelihood ÷ Σ weights. */
  readonly penalty: number;
}

/** An elastic-net Cox model that chooses its own penalty by cross-validation. It takes any number of features. */
export function penalisedCox(options: PenalisedCoxOptions = {}): Learner<PenalisedCoxModel> {
  return defineLearner({
    kind: "penalisedCox",
    factory: penalisedCox,
    options,
    schema: {
      lassoShare: v.optional(v.pipe(fields.nonNegative, v.maxValue(1, "from 0 to 1")), 0.5),
      folds: v.optional(fields.integer(2), 5),
    },
    fit(data, { settings: { lassoShare, folds }, seed }) {
      const { coefficients, penalty } = tune(data, lassoShare, makeFolds(data, folds, seed));
      const sets = riskSets(data, "efron");
      const { centres } = scalingOf(data.features, data.weights);
      const predictor = sets.data.time.map((_, row) =>
        linearPredictor(sets.data.features, row, coefficients, centres),
      );
      return penalisedModel({ coefficients, penalty, centres, baseline: baselineOf(sets, predictor) });
    },
  });
}

function tune(
  data: SurvivalData,
  lassoShare: number,
  folds: Int32Array,
): { coefficients: number[]; penalty: number } {
  let coefficients = data.features.names.map(() => 0);
  if (eventCount(data) === 0) return { coefficients, penalty: 0 };
  const solver = lassoSolver(data, tuningTolerance, lassoShare);
  const penalties = solver.penalties.filter((_, step) => step % 2 === 0);
  const best = crossValidatedStep(data, penalties, folds, lassoShare);
  for (const penalty of penalties.slice(0, best + 1)) coefficients = solver.solve(penalty);
  return { coefficients, penalty: penalties[best] };
}

interface State extends Pick<PenalisedCoxModel, "coefficients" | "penalty"> {
  readonly centres: readonly number[];
  readonly baseline: Baseline;
}

function penalisedModel(state: State): PenalisedCoxModel {
  const { coefficients, penalty, centres, baseline } = state;
  const model = defineModel({
    columns: centres.length,
    curves: (features, times) =>
      proportionalCurves(baseline, times, (row) => linearPredictor(features, row, coefficients, centres)),
    toJSON: () => ({ kind: "penalisedCox", ...state }),
  });
  return { ...model, coefficients, penalty };
}

/** Rebuilds a penalised Cox model from its toJSON(). */
export function decodePenalisedCox(json: unknown): PenalisedCoxModel {
  const schema = v.object({
    coefficients: fields.numbers,
    penalty: fields.nonNegative,
    centres: fields.numbers,
    baseline: baselineSchema,
  });
  const state = parseSaved("penalised Cox model", schema, json);
  checkSaved(state.coefficients.length === state.centres.length, "a Cox model lacks coefficients");
  return penalisedModel(state);
}
