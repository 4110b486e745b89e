import { countAtMost, countBelow } from "../numerics/arrays.ts";
import type { Features } from "./features.ts";
import { quantileGrid } from "./grid.ts";

/** Features reduced to small whole numbers, for trees. */
export interface BinnedFeatures {
  /** For each feature, the boundaries between its bins. */
  readonly cuts: number[][];
  /** One array a feature. */
  readonly bins: Uint8Array[];
}

/** The given rows in at most `count` (up to 256) bins a feature, which hold about equally many. */
export function binFeatures(features: Features, rows: Int32Array, count: number): BinnedFeatures {
  const { values, columns } = features;
  const column = new Float64Array(rows.length);
  const cuts: number[][] = [];
  const bins = features.names.map((_, j) => {
    for (let i = 0; i < rows.length; i++) column[i] = values[rows[i] * columns + j];
    const own = cutsFor(column, count);
    const binned = new Uint8Array(rows.length);
    for (let i = 0; i < rows.length; i++) binned[i] = countBelow(own, column[i]);
    cuts[j] = own;
    return binned;
  });
  return { cuts, bins };
}

/** Cuts lie halfway between a bin's largest value and the next bin's smallest. */
function cutsFor(column: Float64Array, count: number): number[] {
  if (isIndicator(column)) return column.includes(0) && column.includes(1) ? [0.5] : [];
  const sorted = column.slice().sort();
  return Array.from(quantileGrid(sorted, count).subarray(0, -1), (top) => {
    const next = sorted[countAtMost(sorted, top)];
    const halfway = top + (next - top) / 2;
    return halfway < next ? halfway : top;
  });
}

function isIndicator(column: Float64Array): boolean {
  for (let i = 0; i < column.length; i++) if (column[i] !== 0 && column[i] !== 1) return false;
  return true;
}

/** The bins of consecutive rows, row by row. */
export function binRows(
  { values, columns }: Features,
  start: number,
  count: number,
  cuts: readonly number[][],
  out: Uint8Array,
): void {
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < columns; j++)
      out[i * columns + j] = countBelow(cuts[j], values[(start + i) * columns + j]);
  }
}
