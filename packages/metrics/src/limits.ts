import { designOf } from "@tcsurv/calibration/internal";
import { dot, sum } from "@tcsurv/core/numerics";
import { type CaseData, studentQuantile } from "@tcsurv/core/support";
import type { Estimate } from "@tcsurv/describe";
import { clusterProducts } from "@tcsurv/describe/internal";

/** An estimate, and how far each row moves it: its derivative by the logarithm of the row's weight. */
export interface Statistic {
  readonly estimate: number;
  readonly influence: Float64Array;
}

/** An estimate with its 95% limits, each null if the rows cannot give it. */
export type Figure = Estimate<number | null>;

export const noFigure: Figure = { estimate: null, lower: null, upper: null };

/** With fewer, one cluster holds nearly all the evidence, and there is no spread to measure. */
const fewestClusters = 1.5;

/**
 * How many sandwich standard errors 95% limits lie to each side. A figure rests on a few kinds of row, such as events
 * and survivors, each given by its weights. The kind with the fewest effective clusters sets the degrees of freedom.
 */
export function criticalValue(data: CaseData, ...kinds: Float64Array[]): number | null {
  const clustersIn = (weights: Float64Array): number => designOf({ ...data, weights }).effectiveClusters;
  const all = clustersIn(data.weights);
  const fewest = Math.min(all, ...kinds.map(clustersIn));
  return fewest > fewestClusters ? studentQuantile(0.975, fewest - 1) * Math.sqrt(all / (all - 1)) : null;
}

/** The sandwich estimate, over clusters. */
export const standardErrorOf = (data: CaseData, influence: Float64Array): number =>
  Math.sqrt(clusterProducts(data, [influence])[0]);

/** Limits for a share, on the logit scale. One of 0 or 1 shows no spread, and has none. */
export function shareFigure(data: CaseData, share: Statistic | null, critical: number | null): Figure {
  if (!share) return noFigure;
  const { estimate, influence } = share;
  const variance = estimate * (1 - estimate);
  if (critical === null || variance < 1e-12) return { ...noFigure, estimate };
  const factor = Math.exp((critical * standardErrorOf(data, influence)) / variance);
  const odds = estimate / (1 - estimate);
  return { estimate, lower: 1 / (1 + factor / odds), upper: 1 / (1 + 1 / (factor * odds)) };
}

/** Limits for a ratio, on the log scale, and there at least `leastMargin` to each side. */
export function ratioFigure(
  data: CaseData,
  { estimate, influence }: Statistic,
  critical: number | null,
  leastMargin = 0,
): Figure {
  if (critical === null || estimate === 0) return { ...noFigure, estimate };
  const factor = Math.exp(Math.max(leastMargin, (critical * standardErrorOf(data, influence)) / estimate));
  return { estimate, lower: estimate / factor, upper: estimate * factor };
}

export function ratioOf(top: Statistic, bottom: Statistic): Statistic {
  const estimate = top.estimate / bottom.estimate;
  return {
    estimate,
    influence: top.influence.map((own, row) => (own - estimate * bottom.influence[row]) / bottom.estimate),
  };
}

export function weightedMean(values: Float64Array, weights: Float64Array): Statistic {
  const total = sum(weights);
  const estimate = dot(values, weights) / total;
  return { estimate, influence: values.map((value, row) => (weights[row] * (value - estimate)) / total) };
}
