import type { SurvivalData } from "@tcsurv/core";
import { eventWeight } from "@tcsurv/core/data";
import { type Design, type Likelihood, mirrorLower } from "@tcsurv/core/numerics";
import type { ErrorDistribution } from "./distributions.ts";

// In Olsen's parameters θ, and with γ for a spread that varies, a row with features x has
//
//     r = θ₀ ln t + θ₁ + θ₂…ᵀ x          its residual
//     s = γᵀ x                           its log spread, so that σ = exp(s) / θ₀
//     z = r exp(−s)
//     ℓ = g(z) + δ (ln θ₀ − s)           less δ ln t, which no parameter affects
//
// where g is the log-density of ε for an event (δ = 1), and its log-survival for a censored row.

export interface Problem {
  readonly data: SurvivalData;
  readonly distribution: ErrorDistribution;
  /** For each row: its centred log time, 1, and its standardised features. */
  readonly location: Design;
}

/** The index of the first feature, in a row of the design and in the parameters. */
export const firstFeature = 2;

/** Σ w ℓ as a function of θ followed by γ, which acts on the first `spreads` features. Without any, σ is constant. */
export function aftLikelihood(problem: Problem, spreads = 0): Likelihood {
  const { data, location } = problem;
  const width = location.columns;
  const size = width + spreads;
  const events = eventWeight(data);
  const projectOnSpread = (values: Float64Array): Float64Array =>
    spreads > 0
      ? location.project(values).subarray(firstFeature, firstFeature + spreads)
      : new Float64Array(0);
  const spreadOfEvents = projectOnSpread(data.weights.map((weight, row) => weight * data.event[row]));

  return (parameters, slopeOnly) => {
    const [precision] = parameters;
    const gamma = new Float64Array(width);
    gamma.set(parameters.subarray(width, size), firstFeature);
    const logSpreads = spreads > 0 ? location.multiply(gamma) : undefined;
    const terms = rowTerms(
      problem,
      location.multiply(parameters.subarray(0, width)),
      logSpreads,
      events * Math.log(precision),
    );
    const gradient = new Float64Array(size);
    gradient.set(location.project(terms.residualSlope));
    // The part δ ln θ₀ of ℓ adds to the first entries.
    gradient[0] += events / precision;
    gradient.set(projectOnSpread(terms.spreadSlope), width);
    if (slopeOnly) return { value: terms.value, gradient, information: new Float64Array(0) };

    // θ with θ.
    const information = new Float64Array(size * size);
    const own = location.gram(terms.residualInformation);
    for (let j = 0; j < width; j++) information.set(own.subarray(j * width, (j + 1) * width), j * size);
    information[0] += events / precision ** 2;
    if (!logSpreads) return { value: terms.value, gradient, information };

    // Each γⱼ with θ, and then with γ.
    const [mixed, ofSpread] = [terms.mixedInformation, terms.spreadInformation].map(location.gram);
    for (let j = 0; j < spreads; j++) {
      const from = (firstFeature + j) * width;
      const line = (width + j) * size;
      information.set(mixed.subarray(from, from + width), line);
      information[line] -= spreadOfEvents[j] / precision;
      information.set(ofSpread.subarray(from + firstFeature, from + firstFeature + spreads), line + width);
    }
    return { value: terms.value, gradient, information: mirrorLower(information, size) };
  };
}

/**
 * Each row's derivatives of w ℓ by r and by s. ℓ is concave in θ but not in γ, so in the information for s the
 * terms in g′ are replaced by their expectations (Fisher scoring), which keeps every step uphill.
 */
interface RowTerms {
  readonly value: number;
  /** ∂ℓ/∂r = g′ exp(−s) */
  readonly residualSlope: Float64Array;
  /** −∂²ℓ/∂r² = −g″ exp(−2s) */
  readonly residualInformation: Float64Array;
  /** ∂ℓ/∂s = −(g′ z + δ) */
  readonly spreadSlope: Float64Array;
  /** −∂²ℓ/∂s² = −g″ z² − g′ z, where −g′ z has the mean of δ. */
  readonly spreadInformation: Float64Array;
  /** −∂²ℓ/∂r∂s = (g″ z + g′) exp(−s), without its g′. That has mean 0, except against ln t, where it has the mean of −δ / θ₀. */
  readonly mixedInformation: Float64Array;
}

function rowTerms(
  { data: { event, weights }, distribution }: Problem,
  residuals: Float64Array,
  logSpreads: Float64Array | undefined,
  precisionTerm: number,
): RowTerms {
  const residualSlope = new Float64Array(residuals.length);
  const residualInformation = new Float64Array(residuals.length);
  const spreadSlope = new Float64Array(logSpreads?.length ?? 0);
  const spreadInformation = new Float64Array(logSpreads?.length ?? 0);
  const mixedInformation = new Float64Array(logSpreads?.length ?? 0);
  const g = { value: 0, slope: 0, curvature: 0 };
  let value = precisionTerm;
  for (let row = 0; row < residuals.length; row++) {
    const weight = weights[row];
    const shrink = logSpreads ? Math.exp(-logSpreads[row]) : 1;
    const z = residuals[row] * shrink;
    distribution.term(z, event[row], g);
    value += weight * g.value;
    residualSlope[row] = weight * g.slope * shrink;
    residualInformation[row] = -weight * g.curvature * shrink * shrink;
    if (!logSpreads) continue;

    value -= weight * event[row] * logSpreads[row];
    spreadSlope[row] = -weight * (g.slope * z + event[row]);
    spreadInformation[row] = weight * (event[row] - g.curvature * z * z);
    mixedInformation[row] = weight * g.curvature * z * shrink;
  }
  return { value, residualSlope, residualInformation, spreadSlope, spreadInformation, mixedInformation };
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
