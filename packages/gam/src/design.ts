import type { Features } from "@tcsurv/core";
import { compressedDesign, type Design, designValues } from "@tcsurv/core/numerics";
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

  return compressedDesign({ values, indices, starts }, columns);
}
