import type { SurvivalData } from "@tcsurv/core";
import { type Design, denseDesign, eventWeight, type Likelihood, mirrorLower } from "@tcsurv/core/internal";
import type { ErrorDistribution } from "./distributions.ts";

/**
 * The likelihood in Olsen's parameters, in which it is concave while the spread is constant:
 * z = (θ₀ ln t + θ₁ + θ₂…ᵀx) exp(−sᵀx), so that σ = exp(sᵀx) / θ₀.
 */
export interface Problem {
  readonly data: SurvivalData;
  readonly distribution: ErrorDistribution;
  /** For each row: its centred log time, 1, and its standardised features. */
  readonly location: Design;
}

/** The index of the first feature, in a row of the design and in the parameters. */
export const firstFeature = 2;

/**
 * Of θ followed by s, where `spreadValues` holds the rows that s acts on. The Jacobian of ln t is left out.
 * The likelihood is not concave in s, so there the terms of the information that have a known
 * expectation are replaced by it (Fisher scoring), which keeps every step uphill.
 */
export function aftLikelihood(
  { data, distribution, location }: Problem,
  spreadValues: Float64Array = new Float64Array(0),
): Likelihood {
  const { event, weights } = data;
  const { rows } = data.features;
  const width = location.columns;
  const spread = denseDesign(spreadValues, rows, spreadValues.length / rows);
  const varies = spread.columns > 0;
  const size = width + spread.columns;
  const events = eventWeight(data);
  const spreadOfEvents = spread.project(weights.map((weight, i) => weight * event[i]));
  const term = { value: 0, slope: 0, curvature: 0 };

  return (parameters) => {
    const residuals = location.multiply(parameters);
    const logSpreads = varies ? spread.multiply(parameters.subarray(width)) : undefined;
    // First derivatives and negated second ones, by the residual r and by the log spread s.
    const [r, rr] = [rows, rows].map((length) => new Float64Array(length));
    const [s, rs, ss] = [rows, rows, rows].map((length) => new Float64Array(varies ? length : 0));
    let value = events * Math.log(parameters[0]);
    for (let i = 0; i < rows; i++) {
      const shrink = logSpreads ? Math.exp(-logSpreads[i]) : 1;
      const z = residuals[i] * shrink;
      distribution.term(z, event[i], term);
      value += weights[i] * term.value;
      r[i] = weights[i] * term.slope * shrink;
      rr[i] = -weights[i] * term.curvature * shrink * shrink;
      if (!logSpreads) continue;

      value -= weights[i] * event[i] * logSpreads[i];
      s[i] = -weights[i] * (term.slope * z + event[i]);
      rs[i] = weights[i] * term.curvature * z * shrink;
      ss[i] = weights[i] * (event[i] - term.curvature * z * z);
    }

    const gradient = new Float64Array(size);
    const information = new Float64Array(size * size);
    const place = (block: Float64Array, corner: number, side: number): void => {
      for (let j = 0; j < side; j++)
        information.set(block.subarray(j * side, (j + 1) * side), (corner + j) * size + corner);
    };
    gradient.set(location.project(r));
    place(location.gram(rr), 0, width);
    if (varies) {
      gradient.set(spread.project(s), width);
      place(spread.gram(ss), width, spread.columns);
      for (let j = 0; j < spread.columns; j++) {
        for (let i = 0; i < rows; i++) r[i] = rs[i] * spreadValues[i * spread.columns + j];
        information.set(location.project(r), (width + j) * size);
        information[(width + j) * size] -= spreadOfEvents[j] / parameters[0];
      }
    }
    gradient[0] += events / parameters[0];
    information[0] += events / parameters[0] ** 2;
    return { value, gradient, information: mirrorLower(information, size) };
  };
}

/** Holds θ₀ where it starts, by making it a parameter with no slope that no other depends on. */
export function withFixedScale(likelihood: Likelihood): Likelihood {
  return (parameters) => {
    const evaluation = likelihood(parameters);
    evaluation.gradient[0] = 0;
    for (let j = 0; j < parameters.length; j++) {
      evaluation.information[j] = 0;
      evaluation.information[j * parameters.length] = 0;
    }
    return evaluation;
  };
}
