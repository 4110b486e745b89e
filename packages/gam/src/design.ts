import type { Features } from "@tcsurv/core";
import { type Design, type DesignValues, designValues, mirrorLower } from "@tcsurv/core/numerics";
import type { Spline } from "./spline.ts";

/** One feature's columns: a spline's basis, or the feature itself measured from `origin`. */
export interface Basis {
  readonly spline?: Spline;
  readonly origin: number;
}

/** The design in compressed rows. A spline fills only four of its columns a row, and an indicator mostly none. */
export function sparseDesign(
  { values: x, rows, columns: features }: Features,
  bases: readonly Basis[],
): Design {
  const capacity = rows * bases.reduce((width, { spline }) => width + (spline ? 4 : 1), 0);
  // Features without a spline keep their own unit, which single precision may not reach.
  const isModerate = x.every((value) => value === 0 || (Math.abs(value) > 1e-20 && Math.abs(value) < 1e20));
  const values = isModerate ? designValues(capacity) : new Float64Array(capacity);
  const indices = new Uint16Array(capacity);
  const starts = new Int32Array(rows + 1);
  const columns = bases.reduce((total, { spline }) => total + (spline?.size ?? 1), 0);
  const local = new Float64Array(4);
  for (let row = 0, end = 0; row < rows; row++) {
    for (let j = 0, offset = 0; j < features; j++) {
      const { spline, origin } = bases[j];
      const value = x[row * features + j];
      if (spline) {
        const first = offset + spline.evaluate(value, local);
        for (let k = 0; k < 4; k++) {
          indices[end] = first + k;
          values[end++] = local[k];
        }
      } else if (value !== origin) {
        indices[end] = offset;
        values[end++] = value - origin;
      }
      offset += spline?.size ?? 1;
    }
    starts[row + 1] = end;
  }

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
