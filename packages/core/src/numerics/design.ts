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

function gram(x: DesignValues, rows: number, columns: number, weights: Float64Array): Float64Array {
  const product = new Float64Array(columns * columns);
  let i = 0;
  // Four rows a pass quarter the writes, which are what limits this loop.
  for (; i + 3 < rows; i += 4) {
    const a = i * columns;
    const b = a + columns;
    const c = b + columns;
    const d = c + columns;
    for (let j = 0; j < columns; j++) {
      const wa = weights[i] * x[a + j];
      const wb = weights[i + 1] * x[b + j];
      const wc = weights[i + 2] * x[c + j];
      const wd = weights[i + 3] * x[d + j];
      const line = j * columns;
      for (let k = 0; k <= j; k++)
        product[line + k] += wa * x[a + k] + wb * x[b + k] + wc * x[c + k] + wd * x[d + k];
    }
  }
  for (; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const weighted = weights[i] * x[i * columns + j];
      for (let k = 0; k <= j; k++) product[j * columns + k] += weighted * x[i * columns + k];
    }
  }
  return mirrorLower(product, columns);
}

/** Completes a symmetric matrix from its lower triangle, in place. */
export function mirrorLower(matrix: Float64Array, size: number): Float64Array {
  for (let j = 0; j < size; j++) for (let k = 0; k < j; k++) matrix[k * size + j] = matrix[j * size + k];
  return matrix;
}
