import { type Block, dot, sum } from "@tcsurv/core/numerics";
import type { Spline } from "./spline.ts";

/**
 * A spline's coefficients in terms of one straight line and several bends. A ridge on the bends
 * penalises changes of slope; a separate ridge on the line lets the whole term shrink away.
 * `masses` is the weight of the data under each basis function.
 */
export function lineAndBends({ identity }: Spline, masses: Float64Array): Block {
  const total = sum(masses);
  const shares = masses.map((mass) => mass / total);
  const covariance = (a: Float64Array, b: Float64Array): number =>
    dot(
      shares,
      a.map((value, j) => value * b[j]),
    );
  const centred = (column: Float64Array): Float64Array => {
    const mean = dot(shares, column);
    return column.map((value) => value - mean);
  };
  const normalised = (columns: Float64Array[]): Float64Array[] => {
    const size = Math.sqrt(sum(columns.map((column) => covariance(column, column))));
    return columns.map((column) => column.map((value) => value / size));
  };

  // In units of its range, so that no square underflows.
  const range = identity[identity.length - 1] - identity[0];
  const [line] = normalised([centred(identity).map((value) => value / range)]);
  const bends = Array.from(line.subarray(1, -1), (corner, j) => {
    // Scaled so that the ridge approximates the integral of the squared second derivative.
    const scale = Math.sqrt(line[j + 2] - line[j]);
    const bend = centred(line.map((x) => Math.max(0, x - corner) * scale));
    const slope = covariance(bend, line);
    return bend.map((value, k) => value - slope * line[k]);
  });
  return [line, ...normalised(bends)];
}
