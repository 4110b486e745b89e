import type { SurvivalData } from "@tcsurv/core";
import { eventWeight } from "@tcsurv/core/data";
import { type Design, denseDesign, type Likelihood, mirrorLower } from "@tcsurv/core/numerics";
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

/** Σ w ℓ as a function of θ followed by γ. `spreadValues` holds the rows that γ acts on; without them σ is constant. */
export function aftLikelihood(
  problem: Problem,
  spreadValues: Float64Array = new Float64Array(0),
): Likelihood {
  const { data, location } = problem;
  const { rows } = data.features;
  const spread = denseDesign(spreadValues, rows, spreadValues.length / rows);
  const firstSpread = location.columns;
  const size = firstSpread + spread.columns;
  const events = eventWeight(data);
  const spreadOfEvents = spread.project(data.weights.map((weight, row) => weight * data.event[row]));

  return (parameters, slopeOnly) => {
    const [precision] = parameters;
    const logSpreads = spread.columns > 0 ? spread.multiply(parameters.subarray(firstSpread)) : undefined;
    const terms = rowTerms(problem, location.multiply(parameters), logSpreads, events * Math.log(precision));
    const gradient = new Float64Array(size);
    // The part δ ln θ₀ of ℓ adds to the first entries.
    gradient.set(location.project(terms.residualSlope));
    gradient[0] += events / precision;
    if (logSpreads) gradient.set(spread.project(terms.spreadSlope), firstSpread);
    if (slopeOnly) return { value: terms.value, gradient, information: new Float64Array(0) };

    // θ with θ.
    const information = new Float64Array(size * size);
    setDiagonalBlock(information, location.gram(terms.residualInformation), 0);
    information[0] += events / precision ** 2;
    if (!logSpreads) return { value: terms.value, gradient, information };

    // γ with γ, and then each γⱼ with θ.
    setDiagonalBlock(information, spread.gram(terms.spreadInformation), firstSpread);
    const byFeature = new Float64Array(rows);
    for (let j = 0; j < spread.columns; j++) {
      for (let row = 0; row < rows; row++)
        byFeature[row] = terms.mixedInformation[row] * spreadValues[row * spread.columns + j];
      const line = (firstSpread + j) * size;
      information.set(location.project(byFeature), line);
      information[line] -= spreadOfEvents[j] / precision;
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
  const [residualSlope, residualInformation] = [0, 1].map(() => new Float64Array(residuals.length));
  const [spreadSlope, spreadInformation, mixedInformation] = [0, 1, 2].map(
    () => new Float64Array(logSpreads?.length ?? 0),
  );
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

/** Copies one square matrix into another, with its first entry at (corner, corner). */
function setDiagonalBlock(matrix: Float64Array, block: Float64Array, corner: number): void {
  const [size, side] = [Math.sqrt(matrix.length), Math.sqrt(block.length)];
  for (let j = 0; j < side; j++)
    matrix.set(block.subarray(j * side, (j + 1) * side), (corner + j) * size + corner);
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
