import { order, range, sum } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";

/** How rows were sampled. */
export type Sampling = Pick<CaseData, "weights" | "clusters" | "counts">;

/**
 * A sample's effective size: how much evidence it can hold, whatever its outcomes. A case with no cluster is one of
 * its own.
 */
export interface SamplingDesign {
  readonly sampling: Sampling;
  /** n. */
  readonly cases: number;
  /** W. */
  readonly weight: number;
  /** Kish's effective number of cases, W² / Σ w². */
  readonly effectiveCases: number;
  /** K = W² / Σ W_c². */
  readonly effectiveClusters: number;
}

/** The rows that have weight, with those of a cluster together. */
export function rowsByCluster({ weights, clusters }: Sampling): Int32Array {
  return (clusters ? order(clusters) : range(weights.length)).filter((row) => weights[row] > 0);
}

export function designOf(
  sampling: Sampling,
  rows: Iterable<number> = rowsByCluster(sampling),
): SamplingDesign {
  const { weights, clusters, counts } = sampling;
  const clusterWeights = new Map<number, number>();
  let cases = 0;
  let weight = 0;
  let squares = 0;
  for (const row of rows) {
    const count = counts?.[row] ?? 1;
    cases += count;
    weight += weights[row];
    squares += weights[row] ** 2 / count;
    if (clusters) clusterWeights.set(clusters[row], (clusterWeights.get(clusters[row]) ?? 0) + weights[row]);
  }
  const clusterSquares = clusters ? sum([...clusterWeights.values()].map((total) => total ** 2)) : squares;
  return {
    sampling,
    cases,
    weight,
    effectiveCases: weight ** 2 / squares,
    effectiveClusters: weight ** 2 / clusterSquares,
  };
}
