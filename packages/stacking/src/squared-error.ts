import type { SurvivalData } from "@tcsurv/core";
import { countBelow } from "@tcsurv/core/numerics";
import type { Scored } from "./plan.ts";
import type { Quadratic } from "./simplex.ts";

/** Inverse probabilities are at most 1 / this. */
const denominatorFloor = 0.025;

/**
 * The IPCW squared error of a library's held-out curves against the target 1 − 1{Y ≤ t} δ / denominator. Only the
 * denominators change between rounds, and the target is constant on each side of Y, so two numbers for each row and
 * learner stand in for all the curves.
 */
export class SquaredError {
  private readonly data: SurvivalData;
  private readonly scored: Scored;
  private readonly grid: Float64Array;
  private readonly size: number;
  /** For each fold: its scored rows, and the sums over them of the curves and of their products. */
  private readonly folds: { start: number; end: number; gram: Float64Array; totals: Float64Array }[] = [];
  /** By row and learner: the curve summed over the grid from Y on, and its value at the row's own time. */
  private readonly tails: Float64Array;
  private readonly ownValues: Float64Array;

  constructor(data: SurvivalData, scored: Scored, grid: Float64Array, learners: number) {
    this.data = data;
    this.scored = scored;
    this.grid = grid;
    this.size = learners;
    this.tails = new Float64Array(scored.rows.length * learners);
    this.ownValues = new Float64Array(scored.rows.length * learners);
  }

  /** Takes in each learner's curves for one fold's rows, from `start` to `end`; none for one that failed. */
  add(start: number, end: number, curves: readonly (Float64Array | undefined)[]): void {
    const { size, grid, scored } = this;
    const steps = grid.length;
    const gram = new Float64Array(size * size);
    const totals = new Float64Array(size);
    this.folds.push({ start, end, gram, totals });
    for (let i = start; i < end; i++) {
      const offset = (i - start) * (steps + 1);
      const firstPassed = countBelow(grid, this.data.time[scored.rows[i]]);
      for (let k = 0; k < size; k++) {
        const a = curves[k];
        if (!a) continue;
        let head = 0;
        let tail = 0;
        for (let j = 0; j < firstPassed; j++) head += a[offset + j];
        for (let j = firstPassed; j < steps; j++) tail += a[offset + j];
        totals[k] += scored.weights[i] * (head + tail);
        this.tails[i * size + k] = tail;
        this.ownValues[i * size + k] = a[offset + steps];
        for (let l = 0; l <= k; l++) {
          const b = curves[l];
          if (!b) continue;
          let product = 0;
          for (let j = offset; j < offset + steps; j++) product += a[j] * b[j];
          gram[l * size + k] = gram[k * size + l] += scored.weights[i] * product;
        }
      }
    }
  }

  /** The stacked curve at each scored row's own time: the other side's denominators. */
  atOwnTimes(weights: Float64Array): Float64Array {
    return this.scored.weights.map((_, i) => {
      // G just before time 0 is 1, but there is no earlier time at which to ask a model for it.
      if (this.data.weights[this.scored.rows[i]] === 0) return 1;
      let value = 0;
      for (let k = 0; k < this.size; k++) value += weights[k] * this.ownValues[i * this.size + k];
      return value;
    });
  }

  /** Over every fold but the one with the index `without`. With no denominators, the outcome is taken to be fully observed. */
  quadratic(denominators: Float64Array | undefined, without?: number): Quadratic {
    const { size, grid, scored, data } = this;
    const gram = new Float64Array(size * size);
    const cross = new Float64Array(size);
    let constant = 0;
    let total = 0;
    for (const fold of this.folds.filter((_, f) => f !== without)) {
      for (let k = 0; k < gram.length; k++) gram[k] += fold.gram[k];
      for (let k = 0; k < size; k++) cross[k] += fold.totals[k];
      for (let i = fold.start; i < fold.end; i++) {
        const row = scored.rows[i];
        const weight = scored.weights[i];
        const drop = data.event[row] / Math.max(denominatorFloor, denominators?.[i] ?? 1);
        const before = countBelow(grid, data.time[row]);
        for (let k = 0; k < size; k++) cross[k] -= weight * drop * this.tails[i * size + k];
        constant += weight * (before + (grid.length - before) * (1 - drop) ** 2);
        total += weight * grid.length;
      }
    }
    const mean = (value: number): number => (total > 0 ? value / total : 0);
    return { gram: gram.map(mean), cross: cross.map(mean), constant: mean(constant) };
  }
}

export function lossOf({ gram, cross, constant }: Quadratic, weights: Float64Array): number {
  let loss = constant;
  weights.forEach((weight, k) => {
    loss -= 2 * weight * cross[k];
    for (let l = 0; l < weights.length; l++) loss += weight * weights[l] * gram[k * weights.length + l];
  });
  return loss;
}
