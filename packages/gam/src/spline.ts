import { countAtMost } from "@tcsurv/core/numerics";

/** Cubic B-splines on distinct rising knots, continued as straight lines beyond the outer two. */
export interface Spline {
  readonly size: number;
  /** The coefficients that make the spline equal x (Greville's abscissae). */
  readonly identity: Float64Array;
  /** Writes the four functions that can be non-zero at x into `out`, and returns the index of the first. */
  evaluate(x: number, out: Float64Array): number;
}

export function cubicSpline(knots: readonly number[]): Spline {
  const low = knots[0];
  const high = knots[knots.length - 1];
  const t = Float64Array.of(low, low, low, ...knots, high, high, high);
  const size = knots.length + 2;
  return {
    size,
    identity: new Float64Array(size).map((_, j) => (t[j + 1] + t[j + 2] + t[j + 3]) / 3),
    evaluate(x, out) {
      if (x <= low) {
        const along = (3 * (x - low)) / (knots[1] - low);
        out.set([1 - along, along, 0, 0]);
        return 0;
      }
      if (x >= high) {
        const along = (3 * (x - high)) / (high - knots[knots.length - 2]);
        out.set([0, 0, -along, 1 + along]);
        return size - 4;
      }
      // De Boor's recurrence, raising the degree from 0 to 3.
      const first = countAtMost(knots, x) - 1;
      out[0] = 1;
      for (let degree = 1; degree <= 3; degree++) {
        let carried = 0;
        for (let r = 0; r < degree; r++) {
          const right = t[first + 4 + r];
          const left = t[first + 4 + r - degree];
          const share = out[r] / (right - left);
          out[r] = carried + (right - x) * share;
          carried = (x - left) * share;
        }
        out[degree] = carried;
      }
      return first;
    },
  };
}
