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

/** The numbers that a design matrix is made from. */
export type DesignValues = Float64Array | Float32Array;

/**
 * Room for a design's values, if they are of moderate size. A huge one is in single precision, since it sets a fit's peak memory, and
 * the noise in the data dwarfs the rounding.
 */
export function designValues(length: number): DesignValues {
  return length > 2 ** 24 ? new Float32Array(length) : new Float64Array(length);
}

/** Completes a symmetric matrix from its lower triangle, in place. */
export function mirrorLower(matrix: Float64Array, size: number): Float64Array {
  for (let j = 0; j < size; j++) for (let k = 0; k < j; k++) matrix[k * size + j] = matrix[j * size + k];
  return matrix;
}
