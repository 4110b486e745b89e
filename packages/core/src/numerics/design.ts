/** The products with a design matrix X that a likelihood needs. Square matrices are row-major. */
export interface Design {
  readonly columns: number;
  /** X θ. */
  multiply(coefficients: Float64Array): Float64Array;
  /** Xᵀ r. */
  project(residuals: Float64Array): Float64Array;
  /** Xᵀ diag(w) X. */
  gram(weights: Float64Array): Float64Array;
  /** Adds a multiple of one row to `total`. */
  addRow(row: number, scale: number, total: Float64Array): void;
}

export type DesignValues = Float64Array | Float32Array;

/**
 * Room for a design's values, if they are of moderate size. A huge one is in single precision, since it sets a fit's peak memory, and
 * the noise in the data dwarfs the rounding.
 */
export function designValues(length: number): DesignValues {
  return length > 2 ** 24 ? new Float32Array(length) : new Float64Array(length);
}

export function denseDesign(values: DesignValues, rows: number, columns: number): Design {
  const addRow = (row: number, scale: number, total: Float64Array): void => {
    for (let j = 0; j < columns; j++) total[j] += scale * values[row * columns + j];
  };
  return {
    columns,
    addRow,
    multiply(coefficients) {
      const product = new Float64Array(rows);
      for (let i = 0; i < rows; i++) {
        let total = 0;
        for (let j = 0; j < columns; j++) total += values[i * columns + j] * coefficients[j];
        product[i] = total;
      }
      return product;
    },
    project: (residuals) => project(values, rows, columns, residuals),
    gram: (weights) => gram(values, rows, columns, weights),
  };
}

function project(x: DesignValues, rows: number, columns: number, r: Float64Array): Float64Array {
  const total = new Float64Array(columns);
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    const [ra, rb, rc, rd] = [r[i], r[i + 1], r[i + 2], r[i + 3]];
    for (let j = 0, a = i * columns; j < columns; j++, a++) {
      total[j] += ra * x[a] + rb * x[a + columns] + rc * x[a + 2 * columns] + rd * x[a + 3 * columns];
    }
  }
  for (; i < rows; i++) for (let j = 0; j < columns; j++) total[j] += r[i] * x[i * columns + j];
  return total;
}

/** Rows are copied this many at a time, column by column, so that a panel stays in the fastest cache. */
const panelRows = 64;

function gram(x: DesignValues, rows: number, columns: number, weights: Float64Array): Float64Array {
  // Columns of zeros round the width up to whole tiles.
  const width = 3 * Math.ceil(columns / 3);
  const [plain, weighted] = [0, 1].map(() => new Float64Array(width * panelRows));
  const wide = new Float64Array(width * width);
  for (let first = 0; first < rows; first += panelRows) {
    const count = Math.min(panelRows, rows - first);
    for (let i = 0; i < count; i++) {
      const weight = weights[first + i];
      for (let j = 0, from = (first + i) * columns; j < columns; j++) {
        plain[j * panelRows + i] = x[from + j];
        weighted[j * panelRows + i] = weight * x[from + j];
      }
    }
    for (let j = 0; j < width; j += 3)
      for (let k = 0; k <= j; k += 3)
        addTile(weighted, j * panelRows, plain, k * panelRows, count, wide, j * width + k, width);
  }
  const product = new Float64Array(columns * columns);
  for (let j = 0; j < columns; j++)
    for (let k = 0; k <= j; k++) product[j * columns + k] = wide[j * width + k];
  return mirrorLower(product, columns);
}

/** Three columns against three: nine sums that stay in registers, for six reads. `| 0` spares the checks for overflow. */
function addTile(
  a: Float64Array,
  aStart: number,
  b: Float64Array,
  bStart: number,
  count: number,
  out: Float64Array,
  at: number,
  width: number,
): void {
  // biome-ignore format: it is a matrix
  let s00 = 0, s01 = 0, s02 = 0,
      s10 = 0, s11 = 0, s12 = 0,
      s20 = 0, s21 = 0, s22 = 0;
  for (let i = 0; i < count; i++) {
    const b0 = b[(bStart + i) | 0];
    const b1 = b[(bStart + i + panelRows) | 0];
    const b2 = b[(bStart + i + 2 * panelRows) | 0];
    const a0 = a[(aStart + i) | 0];
    const a1 = a[(aStart + i + panelRows) | 0];
    const a2 = a[(aStart + i + 2 * panelRows) | 0];
    s00 += a0 * b0;
    s01 += a0 * b1;
    s02 += a0 * b2;
    s10 += a1 * b0;
    s11 += a1 * b1;
    s12 += a1 * b2;
    s20 += a2 * b0;
    s21 += a2 * b1;
    s22 += a2 * b2;
  }
  out[at] += s00;
  out[at + 1] += s01;
  out[at + 2] += s02;
  out[at + width] += s10;
  out[at + width + 1] += s11;
  out[at + width + 2] += s12;
  out[at + 2 * width] += s20;
  out[at + 2 * width + 1] += s21;
  out[at + 2 * width + 2] += s22;
}

/** Completes a symmetric matrix from its lower triangle, in place. */
export function mirrorLower(matrix: Float64Array, size: number): Float64Array {
  for (let j = 0; j < size; j++) for (let k = 0; k < j; k++) matrix[k * size + j] = matrix[j * size + k];
  return matrix;
}
