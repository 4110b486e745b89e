import { countAtMost, dot } from "@tcsurv/core/numerics";
import { mean } from "@tcsurv/core/support";

/** Mid-ranks less their mean. */
function centredRanks(values: Float64Array): Float64Array {
  const rising = values.toSorted();
  const falling = values.map((value) => -value).sort();
  return values.map((value) => (countAtMost(rising, value) - countAtMost(falling, -value)) / 2);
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
