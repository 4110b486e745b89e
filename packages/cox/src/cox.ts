import type { Learner, LearnerOptions, SurvivalData } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import { eventCount, scalingOf, standardise } from "@tcsurv/core/data";
import { denseDesign, fitRegression } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { baselineOf } from "./baseline.ts";
import { type CoxModel, coxModel } from "./model.ts";
import { partialLikelihood } from "./partial-likelihood.ts";
import { type RiskSets, riskSets } from "./risk-sets.ts";

/** The options of `cox`. */
export interface CoxOptions extends LearnerOptions {
  /** How tied event times are handled. @default "efron" */
  readonly ties?: "efron" | "breslow";
  /** Subtracts ridge / 2 × Σβ², for standardised features, from the log-likelihood. @default 0 */
  readonly ridge?: number;
}

/** Cox's proportional hazards regression. */
export function cox(options: CoxOptions = {}): Learner<CoxModel> {
  return defineLearner({
    kind: "cox",
    factory: cox,
    options,
    schema: {
      ties: v.optional(fields.oneOf("efron", "breslow"), "efron"),
      ridge: v.optional(fields.nonNegative, 0),
    },
    respectsEntry: true,
    fit: (data, { settings }) => fitCox(riskSets(data, settings.ties), settings.ridge),
  });
}

export function fitCox(sets: RiskSets, ridge: number): CoxModel {
  const { data } = sets;
  const { rows, columns } = data.features;
  if (eventCount(data) === 0) return modelWithoutEvents(data);
  const { centres, scales } = scalingOf(data.features, data.weights);
  const design = denseDesign(standardise(data.features, { centres, scales }), rows, columns);
  const fit = fitRegression({
    data,
    likelihood: partialLikelihood(sets, design),
    start: new Float64Array(columns),
    ridge,
  });
  const variances = fit.factor.inverseDiagonal();
  return coxModel(
    {
      coefficients: scales.map((scale, j) => fit.parameters[j] / scale),
      standardErrors: scales.map((scale, j) => Math.sqrt(variances[j]) / scale),
      logLikelihood: fit.value,
      centres,
      baseline: baselineOf(sets, design.multiply(fit.parameters)),
    },
    fit.warnings,
  );
}

function modelWithoutEvents({ features }: SurvivalData): CoxModel {
  const zeros = features.names.map(() => 0);
  const baseline = { reference: 0, hazard: { times: [], values: [] } };
  return coxModel({ coefficients: zeros, standardErrors: zeros, logLikelihood: 0, centres: zeros, baseline });
}
