import { type DesignValues, mirrorLower } from "./design.ts";
import { compiled } from "./panel.wasm.ts";
import { type Workspace, workspaceFor } from "./simd.ts";

/** Rows are copied this many at a time, so that a panel stays in the fastest cache. */
const panelRows = 64;

type Kernel = { addPanel(plain: number, weighted: number, out: number, count: number, width: number): void };

/** One for the thread, since no call is interrupted. It grows with the widest design. */
let workspace: Workspace<Kernel> | undefined;

/** Xᵀ diag(w) X, for an X that is given row by row. */
export function gram(x: DesignValues, rows: number, columns: number, weights: Float64Array): Float64Array {
  // Columns of zeros round the width up to whole tiles.
  const width = 4 * Math.ceil(columns / 4);
  const panel = width * panelRows;
  const bytes = 8 * width * (2 * panelRows + width);
  if (!workspace || workspace.buffer.byteLength < bytes) workspace = workspaceFor(compiled, bytes);
  const { buffer, kernel } = workspace;
  const all = new Float64Array(buffer, 0, bytes / 8).fill(0);
  for (let first = 0; first < rows; first += panelRows) {
    const count = Math.min(panelRows, rows - first);
    for (let i = 0; i < count; i++) {
      const weight = weights[first + i];
      for (let j = 0, from = (first + i) * columns, to = i * width; j < columns; j++, to++) {
        all[to] = x[from + j];
        all[panel + to] = weight * x[from + j];
      }
    }
    if (kernel) kernel.addPanel(0, 8 * panel, 16 * panel, count, width);
    else addPanel(all, all.subarray(panel), all.subarray(2 * panel), count, width);
  }
  const product = new Float64Array(columns * columns);
  for (let j = 0; j < columns; j++)
    for (let k = 0; k <= j; k++) product[j * columns + k] = all[2 * panel + j * width + k];
  return mirrorLower(product, columns);
}

/** For a host without SIMD: adds the lower triangle of weightedᵀ plain, two columns against two. */
function addPanel(
  plain: Float64Array,
  weighted: Float64Array,
  out: Float64Array,
  count: number,
  width: number,
): void {
  for (let j = 0; j < width; j += 2) {
    for (let k = 0; k <= j; k += 2) {
      // biome-ignore format: it is a matrix
      let s00 = 0, s01 = 0,
          s10 = 0, s11 = 0;
      for (let row = 0; row < count * width; row += width) {
        s00 += weighted[row + j] * plain[row + k];
        s01 += weighted[row + j] * plain[row + k + 1];
        s10 += weighted[row + j + 1] * plain[row + k];
        s11 += weighted[row + j + 1] * plain[row + k + 1];
      }
      out[j * width + k] += s00;
      out[j * width + k + 1] += s01;
      out[(j + 1) * width + k] += s10;
      out[(j + 1) * width + k + 1] += s11;
    }
  }
}
