import { cholesky, denseDesign, designValues, type Likelihood } from "@tcsurv/core/numerics";
import { aftLikelihood, type Problem } from "./likelihood.ts";

/** How much of the entry times' information is taken off: the first share that leaves Newton's step uphill. */
const shares = [1, 0.99, 0.9, 0.5, 0];

/**
 * The likelihood under left truncation, which is divided by S(E | w): less that of the same rows, as if each were
 * censored at its entry.
 */
export function leftTruncated(problem: Problem, spreads = 0): Likelihood {
  const atExit = aftLikelihood(problem, spreads);
  if (!problem.data.entry) return atExit;
  const atEntry = aftLikelihood(censoredAt(problem.data.entry, problem), spreads);
  return (parameters, slopeOnly) => {
    const exit = atExit(parameters, slopeOnly);
    const entry = atEntry(parameters, slopeOnly);
    const slope = {
      value: exit.value - entry.value,
      gradient: exit.gradient.map((value, j) => value - entry.gradient[j]),
    };
    if (slopeOnly) return { ...slope, information: exit.information };
    const less = (share: number): Float64Array =>
      exit.information.map((value, i) => value - share * entry.information[i]);
    // The difference need not be concave away from its maximum.
    const flatDirections = (share: number): number =>
      cholesky(less(share), new Float64Array(parameters.length), (_, diagonal) => 1e-10 * Math.abs(diagonal))
        .skipped.length;
    const aliased = flatDirections(0);
    return {
      ...slope,
      information: less(shares.find((share) => flatDirections(share) <= aliased) ?? 0),
    };
  };
}

/** A row that was there from the start stays where it is, with no weight. */
function censoredAt(entry: Float64Array, { data, distribution, location }: Problem): Problem {
  const { columns } = location;
  const values = designValues(entry.length * columns);
  const line = new Float64Array(columns);
  entry.forEach((time, row) => {
    location.addRow(row, 1, line.fill(0));
    if (time > 0) line[0] += Math.log(time / data.time[row]);
    values.set(line, row * columns);
  });
  const weights = data.weights.map((weight, row) => (entry[row] > 0 ? weight : 0));
  return {
    data: { ...data, event: new Uint8Array(entry.length), weights },
    distribution,
    location: denseDesign(values, entry.length, columns),
  };
}
