import { sum, workspaceFor } from "@tcsurv/core/numerics";
import { shapeCount } from "./shapes.ts";
import { compiled } from "./update.wasm.ts";

/** Four numbers a row: the gradient along each shape, and the expected events, which are the curvature. */
export const momentCount = 4;
/** A row has room for this many intervals, which is four vectors. */
export const lanes = 16;

/** What the pass over all rows after each tree reads and writes, in one block of memory. */
export interface RowArrays {
  /** By row and interval: weight × exposure × hazard ratio. */
  readonly risks: Float32Array;
  /** By row: its moments if no event were expected, and as they are. */
  readonly observed: Float32Array;
  readonly moments: Float32Array;
  readonly leaves: Uint8Array;
  readonly isAside: Uint8Array;
  /** By leaf and interval. */
  readonly ratios: Float32Array;
  /** By shape and interval: the shape times the baseline. */
  readonly loadings: Float32Array;
  /** By interval: the risks of the rows that trees are grown on, and then of those set aside. */
  readonly totals: Float32Array;
}

type Update = (first: number, end: number, ...addresses: number[]) => void;

/** The arrays, and the pass over some of the rows: by SIMD where the host allows it, and to the same bits where not. */
export function rowArraysFor(
  rows: number,
  mostLeaves: number,
): RowArrays & { update(first: number, end: number): void } {
  const floats = [
    lanes * rows,
    momentCount * rows,
    momentCount * rows,
    lanes * mostLeaves,
    lanes * shapeCount,
    2 * lanes,
  ];
  const { buffer, kernel } = workspaceFor<{ updateRows: Update }>(compiled, 4 * sum(floats) + 2 * rows);
  const [risks, observed, moments, ratios, loadings, totals] = floats.map(
    (length, k) => new Float32Array(buffer, 4 * sum(floats.slice(0, k)), length),
  );
  const [leaves, isAside] = [0, rows].map((start) => new Uint8Array(buffer, 4 * sum(floats) + start, rows));
  const arrays = { risks, observed, moments, leaves, isAside, ratios, loadings, totals };
  const addresses = Object.values(arrays).map(({ byteOffset }) => byteOffset);
  return {
    ...arrays,
    update: (first, end) =>
      kernel ? kernel.updateRows(first, end, ...addresses) : updateRows(first, end, arrays),
  };
}

/** Multiplies each row's risks by its leaf's ratios, adds them to the totals, and works out its moments. */
function updateRows(first: number, end: number, arrays: RowArrays): void {
  const { risks, observed, moments, leaves, isAside, ratios, loadings, totals } = arrays;
  const { fround } = Math;
  // For each shape, the four sums that a vector holds.
  const sums = new Float32Array(4 * shapeCount);
  const sumOf = (at: number): number =>
    fround(fround(sums[at] + sums[at + 1]) + fround(sums[at + 2] + sums[at + 3]));
  for (let row = first; row < end; row++) {
    sums.fill(0);
    for (let k = 0; k < lanes; k++) {
      const risk = fround(risks[row * lanes + k] * ratios[leaves[row] * lanes + k]);
      risks[row * lanes + k] = risk;
      totals[isAside[row] * lanes + k] += risk;
      for (let shape = 0; shape < shapeCount; shape++)
        sums[4 * shape + (k & 3)] += fround(risk * loadings[shape * lanes + k]);
    }
    for (let shape = 0; shape < shapeCount; shape++)
      moments[row * momentCount + shape] = observed[row * momentCount + shape] - sumOf(4 * shape);
    moments[row * momentCount + shapeCount] = sumOf(0);
  }
}
