import { dot, sum } from "./arrays.ts";
import { type Design, type DesignValues, mirrorLower } from "./design.ts";

/** Row i has the entries from `starts[i]` to before `starts[i + 1]`, in the rising columns that `indices` gives. */
export function compressedDesign(
  { values, indices, starts }: { values: DesignValues; indices: Uint16Array; starts: Int32Array },
  columns: number,
): Design {
  const rows = starts.length - 1;
  const addRow = (row: number, scale: number, total: Float64Array): void => {
    for (let a = starts[row]; a < starts[row + 1]; a++) total[indices[a]] += scale * values[a];
  };
  return {
    columns,
    addRow,
    multiply(coefficients) {
      const product = new Float64Array(rows);
      for (let row = 0; row < rows; row++) {
        let total = 0;
        for (let a = starts[row]; a < starts[row + 1]; a++) total += values[a] * coefficients[indices[a]];
        product[row] = total;
      }
      return product;
    },
    project(residuals) {
      const total = new Float64Array(columns);
      for (let row = 0; row < rows; row++) addRow(row, residuals[row], total);
      return total;
    },
    gram: (weights) => sparseGram(values, indices, starts, columns, weights),
  };
}

function sparseGram(
  values: DesignValues,
  indices: Uint16Array,
  starts: Int32Array,
  columns: number,
  weights: Float64Array,
): Float64Array {
  const product = new Float64Array(columns * columns);
  for (let row = 0; row < weights.length; row++) {
    const start = starts[row];
    const end = starts[row + 1];
    let a = start;
    // Two entries a pass halve the reads. What spills above the diagonal is overwritten at the end.
    for (; a + 1 < end; a += 2) {
      const first = weights[row] * values[a];
      const second = weights[row] * values[a + 1];
      const firstLine = indices[a] * columns;
      const secondLine = indices[a + 1] * columns;
      for (let b = start; b <= a + 1; b++) {
        product[firstLine + indices[b]] += first * values[b];
        product[secondLine + indices[b]] += second * values[b];
      }
    }
    if (a < end)
      for (let b = start; b <= a; b++)
        product[indices[a] * columns + indices[b]] += weights[row] * values[a] * values[b];
  }
  return mirrorLower(product, columns);
}

/** Narrower designs are faster dense. */
const fewestColumns = 8;
/** So are those with more than this share of unusual values. */
const mostUnusual = 0.35;
const sampledRows = 64;

/**
 * Most rows share their value in an indicator, centred or not. Then X is one usual row plus a sparse matrix, and its
 * cross-products are sums by level. Undefined if too few values are usual.
 */
export function aboutUsualRow(x: DesignValues, rows: number, columns: number): Design | undefined {
  if (columns < fewestColumns || columns > 2 ** 16 || rows < sampledRows) return undefined;
  const usual = new Float64Array(columns);
  let shared = 0;
  for (let j = 0; j < columns; j++) {
    // Boyer and Moore's vote finds the value that most of a sample has, if there is one.
    const valueAt = (i: number): number => x[Math.floor((i * rows) / sampledRows) * columns + j];
    let leader = 0;
    let lead = 0;
    for (let i = 0; i < sampledRows; i++) {
      if (lead === 0) leader = valueAt(i);
      lead += valueAt(i) === leader ? 1 : -1;
    }
    if (lead < 2) continue;
    usual[j] = leader;
    shared++;
  }
  if (shared < columns / 2) return undefined;
  const starts = new Int32Array(rows + 1);
  for (let row = 0, at = 0, count = 0; row < rows; starts[++row] = count) {
    for (let j = 0; j < columns; j++) if (x[at++] !== usual[j]) count++;
    if (count > mostUnusual * rows * columns) return undefined;
  }
  const values = new Float64Array(starts[rows]);
  const indices = new Uint16Array(starts[rows]);
  for (let at = 0, end = 0; at < rows * columns; at += columns) {
    for (let j = 0; j < columns; j++) {
      if (x[at + j] === usual[j]) continue;
      indices[end] = j;
      values[end++] = x[at + j] - usual[j];
    }
  }
  const sparse = compressedDesign({ values, indices, starts }, columns);
  const addUsual = (scale: number, total: Float64Array): Float64Array => {
    for (let j = 0; j < columns; j++) total[j] += scale * usual[j];
    return total;
  };
  return {
    columns,
    addRow: (row, scale, total) => sparse.addRow(row, scale, addUsual(scale, total)),
    multiply(coefficients) {
      const product = sparse.multiply(coefficients);
      const offset = dot(usual, coefficients);
      for (let row = 0; row < rows; row++) product[row] += offset;
      return product;
    },
    project: (residuals) => addUsual(sum(residuals), sparse.project(residuals)),
    gram(weights) {
      const product = sparse.gram(weights);
      const totals = sparse.project(weights);
      const total = sum(weights);
      for (let j = 0; j < columns; j++)
        for (let k = 0; k <= j; k++)
          product[j * columns + k] += usual[j] * (totals[k] + total * usual[k]) + totals[j] * usual[k];
      return mirrorLower(product, columns);
    },
  };
}
