import { dot, sum } from "@tcsurv/core/numerics";

/** A leaf moves the log hazard by a level, a tilt and a bend over time. */
export const shapeCount = 3;

/**
 * Those three, at each interval: polynomials in the share of events that has passed. They are orthogonal over the
 * events and of about size 1, so that one curvature serves for all.
 */
export function shapesFor(events: Float64Array): number[][] {
  const shares = events.map((weight) => weight / sum(events));
  const passed = shares.map((share, k) => sum(shares.subarray(0, k)) + share / 2);
  const product = (a: Float64Array, b: Float64Array): number =>
    dot(
      shares,
      a.map((value, k) => value * b[k]),
    );
  const shapes: Float64Array[] = [];
  while (shapes.length < shapeCount) {
    let shape = passed.map((share) => share ** shapes.length);
    for (const earlier of shapes) {
      const overlap = product(shape, earlier) / product(earlier, earlier) || 0;
      shape = shape.map((value, k) => value - overlap * earlier[k]);
    }
    // Never scaled up by more than it would be with even intervals, which would blow up an interval with few events.
    const size = Math.max(Math.sqrt(product(shape, shape)), evenSizes[shapes.length]);
    shapes.push(shape.map((value) => value / size));
  }
  return shapes.map((shape) => [...shape]);
}

const evenSizes = [1, Math.sqrt(1 / 12), Math.sqrt(1 / 180)];

/** Writes exp(Σ value × shape) for each interval. */
export function hazardRatios(
  shapes: number[][],
  values: ArrayLike<number>,
  at: number,
  out: Float64Array,
): Float64Array {
  const [level, tilt, bend] = shapes;
  for (let k = 0; k < out.length; k++)
    out[k] = Math.exp(values[at] * level[k] + values[at + 1] * tilt[k] + values[at + 2] * bend[k]);
  return out;
}
