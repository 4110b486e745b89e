import { partialDot } from "./arrays.ts";

/** A factored symmetric matrix. Skipped columns act as if removed, and solve to 0. */
export interface Cholesky {
  readonly skipped: number[];
  solve(rightSide: Float64Array): Float64Array;
  inverseDiagonal(): Float64Array;
  logDeterminant(): number;
}

/**
 * Factors `matrix + diag(ridge)`. A column whose pivot is not above `floor(column, diagonal)` depends
 * on those before it and is skipped. Library routines fail there; a regression needs to know which.
 */
export function cholesky(
  matrix: Float64Array,
  ridge: Float64Array,
  floor: (column: number, diagonal: number) => number = (_, diagonal) => 1e-13 * Math.abs(diagonal),
): Cholesky {
  const size = ridge.length;
  const lower = new Float64Array(size * size);
  // Reciprocals of the factor's diagonal; 0 marks a skipped column and removes it from every formula.
  const reciprocals = new Float64Array(size);
  const skipped: number[] = [];
  for (let i = 0; i < size; i++) {
    const line = i * size;
    for (let j = 0; j < i; j++) {
      lower[line + j] = (matrix[line + j] - partialDot(lower, line, lower, j * size, j)) * reciprocals[j];
    }
    const diagonal = matrix[line + i] + ridge[i];
    const pivot = diagonal - partialDot(lower, line, lower, line, i);
    if (pivot > floor(i, diagonal)) reciprocals[i] = 1 / Math.sqrt(pivot);
    else skipped.push(i);
  }

  /** Forward substitution in place, where entries before `first` are 0. */
  const forward = (x: Float64Array, first: number): Float64Array => {
    for (let i = first; i < size; i++)
      x[i] = (x[i] - partialDot(lower, i * size + first, x, first, i - first)) * reciprocals[i];
    return x;
  };
  return {
    skipped,
    logDeterminant: () =>
      reciprocals.reduce((total, value) => (value > 0 ? total - 2 * Math.log(value) : total), 0),
    solve(rightSide) {
      const x = forward(rightSide.slice(), 0);
      for (let i = size - 1; i >= 0; i--) {
        x[i] *= reciprocals[i];
        for (let j = 0; j < i; j++) x[j] -= lower[i * size + j] * x[i];
      }
      return x;
    },
    inverseDiagonal() {
      const column = new Float64Array(size);
      return reciprocals.map((_, j) => {
        column.fill(0)[j] = 1;
        forward(column, j);
        return partialDot(column, j, column, j, size - j);
      });
    },
  };
}
