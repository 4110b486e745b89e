import { countAtMost, dot } from "@tcsurv/core/numerics";
import { mean } from "@tcsurv/core/support";

/** Mid-ranks less their mean. */
function centredRanks(values: Float64Array): Float64Array {
  const rising = values.toSorted();
  const ranks = new Float64Array(values.length);
  // For each place among the sorted values, where its run of ties begins.
  const firsts = new Int32Array(values.length);
  for (let i = 1; i < rising.length; i++) firsts[i] = rising[i] === rising[i - 1] ? firsts[i - 1] : i;
  for (let i = 0; i < values.length; i++) {
    const atMost = countAtMost(rising, values[i]);
    ranks[i] = (atMost + firsts[atMost - 1] - values.length) / 2;
  }
  return ranks;
}

export function rankCorrelation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [a, b].map(centredRanks);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

/** The chance that a row of the group has a higher value than one outside it, less one half. NaN without both. */
export function leadOf(values: Float64Array, isInGroup: (row: number) => unknown): number {
  const ranks = centredRanks(values).filter((_, row) => isInGroup(row));
  return mean(ranks) / (values.length - ranks.length);
}
