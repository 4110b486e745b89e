const logRootTwoPi = 0.5 * Math.log(2 * Math.PI);

/** ln φ(z). */
export function normalLogDensity(z: number): number {
  return -0.5 * z * z - logRootTwoPi;
}

/** By its power series near 0, and beyond by Laplace's continued fraction. A library's erfc would be a tenth of the bundle that predicts. */
function exactTail(z: number): number {
  if (z < 0) return 1 - exactTail(-z);
  const density = Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
  let nested = 0;
  if (z < 1) {
    for (let k = 41; k > 1; k -= 2) nested = ((1 + nested) * z * z) / k;
    return 0.5 - density * z * (1 + nested);
  }
  for (let k = Math.ceil(12 + 450 / (z * z)); k > 0; k--) nested = k / (z + nested);
  return density / (z + nested);
}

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
