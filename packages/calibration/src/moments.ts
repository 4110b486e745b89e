import { normalQuantile } from "@tcsurv/core/numerics";
import { betaQuantile } from "@tcsurv/core/support";
import type { Influence } from "./influence.ts";

/** The calibration rows' evidence on one candidate bound. */
export interface Moments {
  /** n: Kish's effective number of rows. */
  readonly rows: number;
  /** ψ̂. */
  readonly estimate: number;
  /** π. */
  readonly plugIn: number;
  /** n times the variance of ψ̂, as seen in the sample. */
  readonly variance: number;
  /** d_seen and d_model: the variance seen, and that which the curves imply, over a binomial's. */
  readonly seenEffect: number;
  readonly modelEffect: number;
}

/** Running weighted sums for every τ at once, so that no rows × τ array is kept. */
export class CoverageSums {
  private weight = 0;
  private squaredWeight = 0;
  private readonly value: Float64Array;
  private readonly squaredValue: Float64Array;
  private readonly before: Float64Array;
  private readonly atBound: Float64Array;
  private readonly secondMoment: Float64Array;

  // With T the total of weight × φ in a cluster and W its weight: the open cluster's, and ΣT², ΣTW, ΣW² of the closed ones.
  private cluster: number | undefined;
  private clusterWeight = 0;
  private readonly clusterTotal: Float64Array;
  private readonly totalByTotal: Float64Array;
  private readonly totalByWeight: Float64Array;
  private weightByWeight = 0;

  constructor(candidates: number) {
    const zeros = (): Float64Array => new Float64Array(candidates);
    this.value = zeros();
    this.squaredValue = zeros();
    this.before = zeros();
    this.atBound = zeros();
    this.secondMoment = zeros();
    this.clusterTotal = zeros();
    this.totalByTotal = zeros();
    this.totalByWeight = zeros();
  }

  /** Rows of one cluster must be added one after another. */
  add(row: Influence, weight: number, cluster: number | undefined): void {
    const { value, squaredValue, before, atBound, secondMoment } = this;
    this.weight += weight;
    this.squaredWeight += weight * weight;
    for (let k = 0; k < value.length; k++) {
      value[k] += weight * row.value[k];
      squaredValue[k] += weight * row.value[k] * row.value[k];
      before[k] += weight * row.before[k];
      atBound[k] += weight * row.atBound[k];
      secondMoment[k] += weight * row.secondMoment[k];
    }
    if (cluster === undefined) return;
    if (cluster !== this.cluster) this.closeCluster();
    this.cluster = cluster;
    this.clusterWeight += weight;
    for (let k = 0; k < value.length; k++) this.clusterTotal[k] += weight * row.value[k];
  }

  private closeCluster(): void {
    const { clusterTotal, clusterWeight } = this;
    if (clusterWeight === 0) return;
    for (let k = 0; k < clusterTotal.length; k++) {
      this.totalByTotal[k] += clusterTotal[k] * clusterTotal[k];
      this.totalByWeight[k] += clusterTotal[k] * clusterWeight;
    }
    this.weightByWeight += clusterWeight * clusterWeight;
    this.clusterWeight = 0;
    clusterTotal.fill(0);
  }

  moments(k: number): Moments {
    this.closeCluster();
    const rows = (this.weight * this.weight) / this.squaredWeight;
    const estimate = this.value[k] / this.weight;
    const variance = Math.max(
      0,
      this.cluster === undefined
        ? this.squaredValue[k] / this.weight - estimate * estimate
        : (this.totalByTotal[k] -
            2 * estimate * this.totalByWeight[k] +
            estimate * estimate * this.weightByWeight) /
            this.squaredWeight,
    );
    const implied = this.atBound[k] / this.weight;
    const binomial = (share: number): number => Math.max(share * (1 - share), 1 / rows);
    return {
      rows,
      estimate,
      plugIn: this.before[k] / this.weight,
      variance,
      seenEffect: variance / binomial(clamped(estimate)),
      modelEffect: (this.secondMoment[k] / this.weight - implied * implied) / binomial(implied),
    };
  }
}

const clamped = (share: number): number => Math.max(0, Math.min(1, share));

/** The paper's lower confidence limit. Its σ̂² is taken about the plug-in estimate. */
export function waldLimit({ rows, estimate, plugIn, variance }: Moments, beta: number): number {
  return estimate - normalQuantile(1 - beta) * Math.sqrt((variance + (estimate - plugIn) ** 2) / rows);
}

/** A one-sided Clopper–Pearson limit for an effective sample size, in the manner of Korn and Graubard. */
export function betaLimit(
  { rows, estimate, seenEffect, modelEffect }: Moments,
  beta: number,
  side: "lower" | "upper" = "lower",
): number {
  const effectiveRows = rows / Math.max(1, seenEffect, modelEffect);
  const share = side === "lower" ? clamped(estimate) : 1 - clamped(estimate);
  const limit = betaQuantile(beta, effectiveRows * share, effectiveRows * (1 - share) + 1);
  return side === "lower" ? limit : 1 - limit;
}
