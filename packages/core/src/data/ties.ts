import { countAtMost } from "../numerics/arrays.ts";

/** Makes times that differ only by floating-point noise equal to the smallest of them, so that all still reach it. */
export function mergeNearTies(columns: readonly Float64Array[]): Float64Array[] {
  const sorted = new Float64Array(columns.length * columns[0].length);
  for (const [j, column] of columns.entries()) sorted.set(column, j * column.length);
  sorted.sort();
  // What is left of a subtraction that should have given 0 is small against the typical time, not against itself.
  const nearZero = 1e-14 * sorted[sorted.length >>> 1];
  const leaders: number[] = [];
  for (const time of sorted) {
    if (!(time - leaders[leaders.length - 1] <= Math.max(nearZero, 1e-9 * time))) leaders.push(time + 0);
  }
  return columns.map((column) => column.map((time) => leaders[countAtMost(leaders, time) - 1]));
}
