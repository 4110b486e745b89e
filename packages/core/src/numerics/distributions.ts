import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import gammainc from "@stdlib/math-base-special-gammainc";
import inverseBeta from "@stdlib/math-base-special-kernel-betaincinv";

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}

/** A shape of 0 is taken as its limit, a point mass at 0. */
export function betaQuantile(probability: number, a: number, b: number): number {
  if (Math.min(a, b) > 1e8) {
    // The general method loses digits near the median here, while a normal corrected for skew has them all.
    const [z, total] = [normalQuantile(probability), a + b];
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

const logRootTwoPi = 0.5 * Math.log(2 * Math.PI);

export function normalLogDensity(z: number): number {
  return -0.5 * z * z - logRootTwoPi;
}

const exactTail = (z: number): number => 0.5 * erfc(z * Math.SQRT1_2);

// Curves ask for millions of tails. Within ±8 they come from Taylor series about 64 points to the unit, which are
// right to rounding and several times as fast.
const tableReach = 8;
const pointsPerUnit = 64;
const termCount = 8;
const series = new Float64Array((2 * tableReach * pointsPerUnit + 1) * termCount);
for (let at = 0; at < series.length; at += termCount) {
  const z = at / termCount / pointsPerUnit - tableReach;
  series[at] = exactTail(z);
  series[at + 1] = -Math.exp(normalLogDensity(z));
  // From Q″ = −z Q′.
  for (let k = 2; k < termCount; k++)
    series[at + k] = -(z * (k - 1) * series[at + k - 1] + (k - 2) * series[at + k - 2]) / (k * (k - 1));
}

/** P(Z > z). */
export function normalTail(z: number): number {
  if (!(z > -tableReach && z < tableReach)) return exactTail(z);
  const point = ((z + tableReach) * pointsPerUnit + 0.5) | 0;
  const h = z - (point / pointsPerUnit - tableReach);
  const at = point * termCount;
  let total = series[at + termCount - 1];
  for (let k = termCount - 2; k >= 0; k--) total = total * h + series[at + k];
  return total;
}

/** ln P(Z > z), accurate in both tails. */
export function normalLogTail(z: number): number {
  if (z < 0) return Math.log1p(-normalTail(-z));
  if (z < 35) return Math.log(normalTail(z));
  // The tail itself is about to underflow, but here its asymptotic series is exact to rounding.
  const u = 1 / (z * z);
  return normalLogDensity(z) - Math.log(z) + Math.log1p(u * (-1 + u * (3 + u * (-15 + u * 105))));
}
