import type { SurvivalData } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { scalingOf, weightedRows } from "@tcsurv/core/data";
import { dot, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { hazardsAt, martingaleResiduals, riskSets } from "./risk-sets.ts";

export interface LassoPathOptions {
  /** By default 50, falling from the least that keeps every coefficient at 0. */
  readonly penalties?: readonly number[];
}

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
  const columns = centres.map((centre, j) =>
    weights.map((_, row) => (features.values[row * features.columns + j] - centre) / scales[j]),
  );
  const total = sum(weights);
  const coefficients = new Float64Array(columns.length);
  const predictor = new Float64Array(features.rows);

  /** Moves one coefficient to its best value, and returns twice the gain. */
  const update = (j: number, penalty: number, residuals: Float64Array, expected: Float64Array): number => {
    const threshold = lassoShare * penalty;
    const x = columns[j];
    const slope = dot(x, residuals);
    if (coefficients[j] === 0 && Math.abs(slope) <= threshold) return 0;
    // Expected events bound the true curvature from above, so steps err on the short side.
    let curvature = 0;
    for (let row = 0; row < x.length; row++) curvature += expected[row] * x[row] * x[row];
    if (curvature === 0) return 0;
    const pull = slope + curvature * coefficients[j];
    curvature += penalty - threshold;
    const change = (Math.sign(pull) * Math.max(0, Math.abs(pull) - threshold)) / curvature - coefficients[j];
    coefficients[j] += change;
    for (let row = 0; row < x.length; row++) {
      predictor[row] += change * x[row];
      residuals[row] -= change * x[row] * expected[row];
    }
    return curvature * change * change;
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
        const sweep = (over: number[]): boolean =>
          over.reduce(
            (most, j) => Math.max(most, update(j, penalty * total, residuals, hazards.expected)),
            0,
          ) >
          tolerance * total;
        if (!sweep([...columns.keys()])) break;
        const active = [...columns.keys()].filter((j) => coefficients[j] !== 0);
        for (let sweeps = 0; sweeps < mostSweeps && sweep(active); ) sweeps++;
      }
      return scales.map((scale, j) => coefficients[j] / scale);
    },
  };
}
