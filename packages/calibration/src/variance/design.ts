import type { SurvivalData } from "@tcsurv/core";
import { order, range, sum } from "@tcsurv/core/numerics";

/** How rows were sampled. */
export interface Sampling extends Pick<SurvivalData, "weights" | "clusters"> {
  /** How many independent cases each row stands for. Its weight is that of them all. By default 1. */
  readonly counts?: Float64Array;
}

/** How much evidence a sample can hold, whatever its outcomes. A case with no cluster is one of its own. */
export interface Design {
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

export function designOf(sampling: Sampling, rows: Iterable<number> = rowsByCluster(sampling)): Design {
  const { weights, clusters, counts } = sampling;
  const clusterWeights = new Map<number, number>();
  let [cases, weight, squares] = [0, 0, 0];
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
