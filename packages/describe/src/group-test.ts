import { cholesky, dot } from "@tcsurv/core/numerics";
import { chiSquareTail } from "@tcsurv/core/support";
import type { GroupTest } from "./results.ts";

/** From each group's events less those that it would have if all were alike. Null if no two were ever at risk together. */
export function observedMinusExpectedTest(excess: Float64Array, covariance: Float64Array): GroupTest | null {
  // The excesses add up to 0, so one group says nothing more.
  const factor = cholesky(
    covariance,
    new Float64Array(excess.length),
    (_, diagonal) => 1e-9 * Math.max(diagonal, 1e-3),
  );
  const degreesOfFreedom = excess.length - factor.skipped.length;
  const statistic = dot(excess, factor.solve(excess));
  return degreesOfFreedom > 0
    ? { statistic, degreesOfFreedom, p: chiSquareTail(statistic, degreesOfFreedom) }
    : null;
}
