import type { SurvivalData } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { scalingOf, weightedRows } from "@tcsurv/core/data";
import { dot, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { hazardsAt, martingaleResiduals, riskSets } from "./risk-sets.ts";

/** The options of `lassoPath`. */
export interface LassoPathOptions {
  /** By default 50, falling from the least that keeps every coefficient at 0. */
  readonly penalties?: readonly number[];
}

/** The coefficients at each penalty. */
export interface LassoPath {
  readonly penalties: readonly number[];
  /** For each penalty, the log hazard ratios in the features' own units. */
  readonly coefficients: readonly number[][];
}

/** Maximises log partial likelihood / Σ weights − penalty × Σ|β|, for standardised features and Breslow ties. */
export function lassoPath(data: SurvivalData, options: LassoPathOptions = {}): LassoPath {
  const entries = { penalties: v.optional(v.array(fields.nonNegative, "a list of numbers")) };
  const lasso = lassoSolver(weightedRows(data), 1e-12);
  const { penalties = lasso.penalties } = parseOptions("lassoPath", entries, options);
  return { penalties, coefficients: penalties.map(lasso.solve) };
}

export interface LassoSolver {
  readonly penalties: number[];
  /** Each solution starts from the last, so call it with falling penalties. */
  solve(penalty: number): number[];
}

const pathLength = 50;
const mostRounds = 500;
const mostSweeps = 20;

/** No penalty puts a ridge's coefficients at 0, so its path starts as if this much of it were a lasso. */
const leastLassoShare = 0.01;

/**
 * Coordinate descent on a quadratic approximation, which is renewed until the coefficients settle. Of the penalty,
 * `lassoShare` is on Σ|β| and the rest on Σβ² / 2.
 */
export function lassoSolver(unsorted: SurvivalData, tolerance: number, lassoShare = 1): LassoSolver {
  const sets = riskSets(unsorted, "breslow");
  const { features, weights } = sets.data;
  const { centres, scales } = scalingOf(features, weights);
  const columns = centres.map((centre, j) => {
    const column = new Float64Array(features.rows);
    for (let row = 0; row < column.length; row++)
      column[row] = (features.values[row * features.columns + j] - centre) / scales[j];
    return column;
  });
  const total = sum(weights);
  const coefficients = new Float64Array(columns.length);
  const predictor = new Float64Array(features.rows);

  const all = [...columns.keys()];
  /** Each coefficient's curvature on the current approximation, once it is needed. */
  const curvatures = new Float64Array(columns.length);

  /** Moves each of the coefficients to its best value in turn. True if any gained more than the tolerance. */
  const sweep = (
    over: readonly number[],
    penalty: number,
    residuals: Float64Array,
    expected: Float64Array,
  ): boolean => {
    const threshold = lassoShare * penalty;
    let moved = false;
    for (const j of over) {
      const x = columns[j];
      const slope = dot(x, residuals);
      if (coefficients[j] === 0 && Math.abs(slope) <= threshold) continue;
      // Expected events bound the true curvature from above, so steps err on the short side.
      curvatures[j] ||= weightedSquares(x, expected);
      if (curvatures[j] === 0) continue;
      const pull = slope + curvatures[j] * coefficients[j];
      const curvature = curvatures[j] + penalty - threshold;
      const change =
        (Math.sign(pull) * Math.max(0, Math.abs(pull) - threshold)) / curvature - coefficients[j];
      coefficients[j] += change;
      shift(x, change, expected, predictor, residuals);
      moved ||= curvature * change * change > tolerance * total;
    }
    return moved;
  };

  const nullResiduals = martingaleResiduals(sets, hazardsAt(sets, predictor));
  const greatest = columns.reduce((most, x) => Math.max(most, Math.abs(dot(x, nullResiduals)) / total), 0);
  const headroom = 1 / Math.max(leastLassoShare, lassoShare);
  const leastShare = (features.rows < features.columns ? 0.05 : 0.005) / Math.sqrt(headroom);
  return {
    penalties: Array.from(
      { length: pathLength },
      (_, k) => greatest * headroom * (1 + 1e-9) * leastShare ** (k / (pathLength - 1)),
    ),
    solve(penalty) {
      for (let round = 0; round < mostRounds; round++) {
        const hazards = hazardsAt(sets, predictor);
        const residuals = martingaleResiduals(sets, hazards);
        const moves = (over: readonly number[]): boolean =>
          sweep(over, penalty * total, residuals, hazards.expected);
        curvatures.fill(0);
        if (!moves(all)) break;
        const active = all.filter((j) => coefficients[j] !== 0);
        for (let sweeps = 0; sweeps < mostSweeps && moves(active); ) sweeps++;
      }
      return scales.map((scale, j) => coefficients[j] / scale);
    },
  };
}

function weightedSquares(x: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let row = 0; row < x.length; row++) total += weights[row] * x[row] * x[row];
  return total;
}

function shift(
  x: Float64Array,
  change: number,
  expected: Float64Array,
  predictor: Float64Array,
  residuals: Float64Array,
): void {
  for (let row = 0; row < x.length; row++) {
    const step = change * x[row];
    predictor[row] += step;
    residuals[row] -= step * expected[row];
  }
}
