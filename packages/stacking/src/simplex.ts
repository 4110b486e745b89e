import { cholesky } from "@tcsurv/core/numerics";

/** A function of the stack's weights a: aᵀ gram a − 2 aᵀ cross + constant. */
export interface Quadratic {
  readonly gram: Float64Array;
  readonly cross: Float64Array;
  readonly constant: number;
}

/**
 * The weights, non-negative and summing to 1, that minimise a quadratic over the allowed learners.
 * An active-set method, so that a learner with nothing to add gets exactly 0.
 */
export function minimiseOnSimplex(quadratic: Quadratic, allowed: readonly number[]): Float64Array {
  const { gram, cross } = quadratic;
  const size = cross.length;
  const weights = new Float64Array(size);
  const slope = (k: number): number =>
    weights.reduce((total, weight, l) => total + weight * gram[k * size + l], -cross[k]);
  let active = [leastBy(allowed, (k) => gram[k * size + k] - 2 * cross[k])];
  weights[active[0]] = 1;

  for (let round = 0; round < 10 * size; round++) {
    const entering = leastBy(allowed, slope);
    if (active.includes(entering) || slope(entering) > slope(active[0]) - 1e-12) break;
    active.push(entering);
    for (;;) {
      // Walk towards the best weights of any sign, and stop where one would turn negative.
      const target = minimiseOnPlane(quadratic, active);
      const reach = (k: number): number => (target[k] < 0 ? weights[k] / (weights[k] - target[k]) : 1);
      const blocking = leastBy(active, reach);
      const length = reach(blocking);
      for (const k of active) weights[k] = Math.max(0, weights[k] + length * (target[k] - weights[k]));
      if (length < 1) weights[blocking] = 0;
      active = active.filter((k) => weights[k] > 0);
      if (length === 1) break;
    }
  }
  return weights;
}

/** The first learner takes whatever weight the others leave, which removes the constraint on the sum. */
function minimiseOnPlane({ gram, cross }: Quadratic, [first, ...others]: number[]): Float64Array {
  const at = (k: number, l: number): number => gram[k * cross.length + l];
  const reduced = Float64Array.from(
    others.flatMap((k) => others.map((l) => at(k, l) - at(k, first) - at(first, l) + at(first, first))),
  );
  const pull = Float64Array.from(others, (k) => cross[k] - cross[first] - at(k, first) + at(first, first));
  // A trace of ridge keeps learners with all but identical curves solvable.
  const solution = cholesky(reduced, new Float64Array(others.length).fill(1e-13)).solve(pull);
  const target = new Float64Array(cross.length);
  target[first] = 1;
  others.forEach((k, i) => {
    target[k] = solution[i];
    target[first] -= solution[i];
  });
  return target;
}

function leastBy(items: readonly number[], value: (item: number) => number): number {
  return items.reduce((best, item) => (value(item) < value(best) ? item : best));
}

/** The same weight for each of the chosen learners, and none for the others. */
export function equalWeights(size: number, chosen: readonly number[]): Float64Array {
  return new Float64Array(size).map((_, k) => Number(chosen.includes(k)) / chosen.length);
}
