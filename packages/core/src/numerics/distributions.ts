import erfc from "@stdlib/math-base-special-erfc";
import jstat from "jstat";

export function normalQuantile(probability: number): number {
  return jstat.normal.inv(probability, 0, 1);
}

/** A shape of 0 is taken as its limit, a point mass at 0. */
export function betaQuantile(probability: number, a: number, b: number): number {
  return a > 0 ? jstat.beta.inv(probability, a, b) : 0;
}

export function studentQuantile(probability: number, degreesOfFreedom: number): number {
  // Here the two agree to 1e-5, and beyond it jstat's iteration loses accuracy.
  return degreesOfFreedom > 1e5
    ? normalQuantile(probability)
    : jstat.studentt.inv(probability, degreesOfFreedom);
}

export function chiSquareTail(x: number, degreesOfFreedom: number): number {
  return Math.max(0, 1 - jstat.chisquare.cdf(x, degreesOfFreedom));
}

const logRootTwoPi = 0.5 * Math.log(2 * Math.PI);

export function normalLogDensity(z: number): number {
  return -0.5 * z * z - logRootTwoPi;
}

/** P(Z > z). */
export function normalTail(z: number): number {
  return 0.5 * erfc(z * Math.SQRT1_2);
}

/** ln P(Z > z), accurate in both tails. */
export function normalLogTail(z: number): number {
  if (z < 0) return Math.log1p(-normalTail(-z));
  if (z < 35) return Math.log(normalTail(z));
  // The tail itself is about to underflow, but here its asymptotic series is exact to rounding.
  const u = 1 / (z * z);
  return normalLogDensity(z) - Math.log(z) + Math.log1p(u * (-1 + u * (3 + u * (-15 + u * 105))));
}
