import type { SamplingDesign } from "./design.ts";

/** The rows' evidence on one candidate. */
export interface Moments {
  /** ψ̂. */
  readonly estimate: number;
  /** π. */
  readonly plugIn: number;
  /** Σ e_c²: the variance of ψ̂ that is seen between clusters. */
  readonly variance: number;
  /** The mean and the variance of one row's φ that the curves imply. */
  readonly impliedMean: number;
  readonly impliedVariance: number;
  /** ρ: the correlation of φ within clusters. */
  readonly correlation: number;
}

/** What one row adds, for each candidate. */
export type RowEvidence = Readonly<
  Record<"value" | "plugIn" | "impliedMean" | "impliedSquare", Float64Array>
>;

/** Running sums for every τ at once, so that no rows × τ array is kept. */
export class CoverageSums {
  readonly design: SamplingDesign;
  /** Over rows, with their weights. */
  private readonly value: Float64Array;
  private readonly squaredValue: Float64Array;
  private readonly plugIn: Float64Array;
  private readonly impliedMean: Float64Array;
  private readonly impliedSquare: Float64Array;

  /** The cluster being added to: T = Σ w φ, W_c = Σ w and V = Σ w². */
  private readonly open: { total: Float64Array; weight: number; squares: number; cluster?: number };
  /** Over clusters, with λ undoing their leverage: Σ λ² T², Σ λ² T W_c and Σ λ² W_c². */
  private readonly totalByTotal: Float64Array;
  private readonly totalByWeight: Float64Array;
  private weightByWeight = 0;
  /** For the analysis of variance: Σ T² / W_c and Σ V / W_c. */
  private readonly between: Float64Array;
  private meanWeights = 0;

  constructor(design: SamplingDesign, candidates: number) {
    const zeros = (): Float64Array => new Float64Array(candidates);
    this.design = design;
    this.value = zeros();
    this.squaredValue = zeros();
    this.plugIn = zeros();
    this.impliedMean = zeros();
    this.impliedSquare = zeros();
    this.totalByTotal = zeros();
    this.totalByWeight = zeros();
    this.between = zeros();
    this.open = { total: zeros(), weight: 0, squares: 0 };
  }

  /** Rows of one cluster must be added one after another. */
  add(row: number, influence: RowEvidence): void {
    const { value, squaredValue, plugIn, impliedMean, impliedSquare, totalByTotal, totalByWeight, open } =
      this;
    const { weights, clusters, counts } = this.design.sampling;
    const weight = weights[row];
    const count = counts?.[row] ?? 1;
    if (clusters && clusters[row] !== open.cluster) this.close();
    // A lone row stands for `count` equal and independent clusters.
    const scale = clusters ? 0 : this.leverageScale(weight / count) / count;
    for (let k = 0; k < value.length; k++) {
      const weighted = weight * influence.value[k];
      value[k] += weighted;
      plugIn[k] += weight * influence.plugIn[k];
      impliedMean[k] += weight * influence.impliedMean[k];
      impliedSquare[k] += weight * influence.impliedSquare[k];
      if (clusters) {
        open.total[k] += weighted;
        squaredValue[k] += weighted * influence.value[k];
      } else {
        totalByTotal[k] += scale * weighted * weighted;
        totalByWeight[k] += scale * weighted * weight;
      }
    }
    this.weightByWeight += scale * weight * weight;
    if (!clusters) return;
    open.weight += weight;
    open.squares += (weight * weight) / count;
    open.cluster = clusters[row];
  }

  /** λ² for a cluster of this weight. */
  private leverageScale(weight: number): number {
    const rest = 1 - weight / this.design.weight;
    return rest > 0 ? ((1 - 1 / this.design.cases) / rest) ** 2 : 0;
  }

  /** Ends the open cluster. */
  private close(): void {
    const { open, totalByTotal, totalByWeight, between } = this;
    const { total, weight } = open;
    if (weight === 0) return;
    const scale = this.leverageScale(weight);
    const inverse = 1 / weight;
    for (let k = 0; k < total.length; k++) {
      totalByTotal[k] += scale * total[k] * total[k];
      totalByWeight[k] += scale * total[k] * weight;
      between[k] += total[k] * total[k] * inverse;
      total[k] = 0;
    }
    this.weightByWeight += scale * weight * weight;
    this.meanWeights += open.squares / weight;
    open.weight = open.squares = 0;
  }

  moments(): Moments[] {
    this.close();
    const { weight } = this.design;
    return Array.from(this.value, (total, k) => {
      const estimate = total / weight;
      const impliedMean = this.impliedMean[k] / weight;
      const squares =
        this.totalByTotal[k] - 2 * estimate * this.totalByWeight[k] + estimate ** 2 * this.weightByWeight;
      return {
        estimate,
        plugIn: this.plugIn[k] / weight,
        variance: Math.max(0, squares) / weight ** 2,
        impliedMean,
        impliedVariance: this.impliedSquare[k] / weight - impliedMean ** 2,
        correlation: this.design.sampling.clusters ? this.correlation(k) : 0,
      };
    });
  }

  /** One-way analysis of variance: each sum of squares is set equal to its expectation under the weights. */
  private correlation(k: number): number {
    const { weight, effectiveCases, effectiveClusters } = this.design;
    const within = Math.max(0, this.squaredValue[k] - this.between[k]) / (weight - this.meanWeights);
    const squares = this.between[k] - this.value[k] ** 2 / weight;
    const shared =
      (squares - within * (this.meanWeights - weight / effectiveCases)) /
      (weight - weight / effectiveClusters);
    // With one cluster, or with one row in each, there is nothing to compare and nothing that needs it.
    return shared > 0 && shared < Infinity && within >= 0 ? shared / (shared + within) : 0;
  }
}
