import { normalQuantile } from "@tcsurv/core/numerics";
import { betaQuantile, studentQuantile } from "@tcsurv/core/support";
import type { SamplingDesign } from "./design.ts";
import type { Moments } from "./sums.ts";

const clamped = (share: number): number => Math.max(0, Math.min(1, share));

/** The paper's lower confidence limit. Its σ̂² is taken about the plug-in estimate. */
export function waldLimit(
  { estimate, plugIn, variance }: Moments,
  design: SamplingDesign,
  beta: number,
): number {
  const spread = Math.sqrt(variance + (estimate - plugIn) ** 2 / design.effectiveCases);
  return estimate + normalQuantile(beta) * spread;
}

/** A one-sided Clopper–Pearson limit for an effective sample size, in the manner of Korn and Graubard. */
export function betaLimit(
  moments: Moments,
  design: SamplingDesign,
  beta: number,
  side: "lower" | "upper" = "lower",
): number {
  const size = effectiveSize(moments, design, beta);
  return side === "lower"
    ? lowerLimit(moments.estimate, size, beta)
    : 1 - lowerLimit(1 - moments.estimate, size, beta);
}

export function lowerLimit(estimate: number, size: number, beta: number): number {
  return betaQuantile(beta, size * clamped(estimate), size * (1 - clamped(estimate)) + 1);
}

/**
 * The effective sample size n*: the smaller of what the variance seen and the variance to be expected are worth. The
 * first alone would not do, since a sample that happens to see few early events shows both high coverage and low
 * variance.
 */
export function effectiveSize(
  moments: Moments,
  design: SamplingDesign,
  beta: number,
  freedom: number = degreesOfFreedomFactor(design, beta),
): number {
  const { effectiveCases, effectiveClusters } = design;
  const binomial = (share: number): number => Math.max(share * (1 - share), 1 / effectiveCases);
  const censoringEffect = Math.max(1, moments.impliedVariance / binomial(moments.impliedMean));
  const clusterEffect = 1 + (effectiveCases / effectiveClusters - 1) * moments.correlation;
  const seen = binomial(clamped(moments.estimate)) / moments.variance;
  return Math.min(seen, effectiveCases / (censoringEffect * clusterEffect)) * freedom;
}

/** A variance that rests on K clusters is itself uncertain. */
export function degreesOfFreedomFactor({ cases, effectiveClusters }: SamplingDesign, beta: number): number {
  if (effectiveClusters > cases * (1 - 1e-9) || beta === 0.5) return 1;
  // Student's quantile is all but infinite here, and cannot be computed well.
  if (effectiveClusters < 1.2) return 0;
  return (studentQuantile(beta, cases - 1) / studentQuantile(beta, effectiveClusters - 1)) ** 2;
}
