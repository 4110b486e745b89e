import { countAtMost, sum } from "../numerics/arrays.ts";

/** Makes times that differ only by floating-point noise equal to the smallest of them, so that all still reach it. */
export function mergeNearTies(columns: readonly Float64Array[]): Float64Array[] {
  const sorted = new Float64Array(sum(columns.map(({ length }) => length)));
  for (let j = 0, at = 0; j < columns.length; at += columns[j++].length) sorted.set(columns[j], at);
  sorted.sort();
  // What is left of a subtraction that should have given 0 is small against the typical time, not against itself.
  const nearZero = 1e-14 * sorted[sorted.length >>> 1];
  const leaders: number[] = [];
  for (const time of sorted) {
    if (!(time - leaders[leaders.length - 1] <= Math.max(nearZero, 1e-9 * time))) leaders.push(time + 0);
  }
  return columns.map((column) => column.map((time) => leaders[countAtMost(leaders, time) - 1]));
}
