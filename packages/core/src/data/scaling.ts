import { sum } from "../numerics/arrays.ts";
import type { Features } from "./features.ts";

/** Each column's weighted mean and standard deviation. A constant column has scale 1. */
export interface Scaling {
  readonly centres: number[];
  readonly scales: number[];
}

/** Each feature's weighted centre and scale. */
export function scalingOf({ values, rows, columns }: Features, weights: Float64Array): Scaling {
  const total = sum(weights);
  const offsets = new Float64Array(columns);
  const reaches = new Float64Array(columns);
  // Measured from the first row, so that a constant column centres to exactly 0.
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const offset = values[i * columns + j] - values[j];
      offsets[j] += weights[i] * offset;
      reaches[j] = Math.max(reaches[j], Math.abs(offset));
    }
  }
  const centres = offsets.map((offset, j) => (rows > 0 ? values[j] + offset / total : 0));
  // Squares of values near 1e±170 leave the range of a double. Dividing by a power of two loses nothing.
  const units = reaches.map((reach) => (reach > 0 ? 2 ** Math.floor(Math.log2(reach)) : 1));
  const squares = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++)
      squares[j] += weights[i] * ((values[i * columns + j] - centres[j]) / units[j]) ** 2;
  }
  return {
    centres: [...centres],
    scales: Array.from(squares, (square, j) => units[j] * Math.sqrt(square / total) || 1),
  };
}

/** Centred and scaled rows, after `leading` columns of zeros for the caller to fill. */
export function standardise(
  { values, rows, columns }: Features,
  { centres, scales }: Scaling,
  leading = 0,
): Float64Array {
  const width = leading + columns;
  const scaled = new Float64Array(rows * width);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++)
      scaled[i * width + leading + j] = (values[i * columns + j] - centres[j]) / scales[j];
  }
  return scaled;
}

/** Σ coefficient × (feature − centre) for one row. */
export function linearPredictor(
  { values, columns }: Features,
  row: number,
  coefficients: readonly number[],
  centres: readonly number[],
): number {
  let total = 0;
  for (let j = 0; j < columns; j++) total += coefficients[j] * (values[row * columns + j] - centres[j]);
  return total;
}
