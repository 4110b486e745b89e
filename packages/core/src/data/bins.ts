import { countAtMost, countBelow, gather } from "../numerics/arrays.ts";
import { type Features, selectColumns } from "./features.ts";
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
  const cuts: number[][] = [];
  const bins = features.names.map((_, j) => {
    const column = gather(selectColumns(features, [j]).values, rows);
    cuts[j] = cutsFor(column, count);
    return new Uint8Array(column.length).map((_bin, i) => countBelow(cuts[j], column[i]));
  });
  return { cuts, bins };
}

/** Cuts lie halfway between a bin's largest value and the next bin's smallest. */
function cutsFor(column: Float64Array, count: number): number[] {
  const sorted = column.slice().sort();
  return Array.from(quantileGrid(sorted, count).subarray(0, -1), (top) => {
    const next = sorted[countAtMost(sorted, top)];
    const halfway = top + (next - top) / 2;
    return halfway < next ? halfway : top;
  });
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
