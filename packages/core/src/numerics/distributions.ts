import erfcinv from "@stdlib/math-base-special-erfcinv";
import gammainc from "@stdlib/math-base-special-gammainc";
import inverseBeta from "@stdlib/math-base-special-kernel-betaincinv";

/** The z with P(Z ≤ z) at this probability. */
export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}

/** A shape of 0 is taken as its limit, a point mass at 0. */
export function betaQuantile(probability: number, a: number, b: number): number {
  if (Math.min(a, b) > 1e8) {
    // The general method loses digits near the median here, while a normal corrected for skew has them all.
    const z = normalQuantile(probability);
    const total = a + b;
    const spread = Math.sqrt((a * b) / (total + 1)) / total;
    return a / total + z * spread + ((z * z - 1) * (b - a)) / (3 * total * (total + 2));
  }
  return a > 0 ? inverseBeta(a, b, probability, 1 - probability)[0] : 0;
}

export function studentQuantile(probability: number, degreesOfFreedom: number): number {
  const tails = 2 * Math.min(probability, 1 - probability);
  const [x, rest] = inverseBeta(degreesOfFreedom / 2, 0.5, tails, 1 - tails);
  return Math.sign(probability - 0.5) * Math.sqrt((degreesOfFreedom * rest) / x);
}

export function chiSquareTail(x: number, degreesOfFreedom: number): number {
  return gammainc(x / 2, degreesOfFreedom / 2, true, true);
}
