import { TcsurvError } from "../contracts/errors.ts";
import { dot } from "./arrays.ts";
import { cholesky } from "./cholesky.ts";
import { climb, type Likelihood, penalisedGradient, pointAt } from "./newton.ts";

/** Consecutive parameters that share one ridge penalty, to be chosen from the data. */
export interface PenaltyGroup {
  readonly first: number;
  readonly size: number;
  /** Where the search starts. */
  readonly penalty: number;
  /** The search goes no lower. */
  readonly least?: number;
}

interface EvidenceMaximum {
  readonly parameters: Float64Array;
  readonly value: number;
  /** Each group's effective degrees of freedom, from 0 (shrunk away) to its size. */
  readonly degreesOfFreedom: number[];
}

/** The work grows as the cube of the parameters. Learners size their defaults to this many, and refuse twice as many. */
export const parameterBudget = 300;

export function checkParameterCount(
  learner: string,
  parameters: number,
  most: number = 2 * parameterBudget,
): void {
  if (parameters <= most) return;
  throw new TcsurvError(
    "too-large",
    `These features need ${parameters} coefficients, and ${learner} fits at most ${most}. Screen them first, with screened(learner, lassoScreener()).`,
  );
}

const mostRounds = 25;
const updatesPerRound = 4;
// Below the range, separation would run off; above it, a group is gone anyway.
const leastPenalty = 1e-3;
const greatestPenalty = 1e9;

/**
 * Maximises a likelihood with positive information, under ridge penalties, while choosing the penalties by Laplace-approximate marginal
 * likelihood (REML), through the fixed point penalty = degrees of freedom / ‖θ‖² of MacKay and of
 * Fellner and Schall. Parameters in no group keep their `fixedRidge`.
 */
export function maximiseEvidence(
  likelihood: Likelihood,
  start: Float64Array,
  groups: readonly PenaltyGroup[],
  fixedRidge: Float64Array = new Float64Array(start.length),
): EvidenceMaximum {
  const ridge = fixedRidge.slice();
  for (const { first, size, penalty, least = 0 } of groups)
    ridge.fill(Math.max(least, penalty), first, first + size);
  let point = pointAt(likelihood, start);
  let freedom = groups.map(() => Infinity);

  for (let round = 0; round < mostRounds; round++) {
    const before = freedom;
    // The data are visited once a round; the penalties are updated on its quadratic approximation.
    for (let update = 0; update < (round === 0 ? 1 : updatesPerRound); update++) {
      const factor = cholesky(point.information, ridge);
      const step = factor.solve(penalisedGradient(point, ridge));
      const variances = factor.inverseDiagonal();
      freedom = groups.map(({ first, size, least = leastPenalty }) => {
        let used = 0;
        let squares = 0;
        for (let j = first; j < first + size; j++) {
          used += Math.max(0, 1 - ridge[j] * variances[j]);
          squares += (point.parameters[j] + step[j]) ** 2;
        }
        ridge.fill(
          Math.min(greatestPenalty, Math.max(least, used / squares || Infinity)),
          first,
          first + size,
        );
        return used;
      });
    }
    const gradient = penalisedGradient(point, ridge);
    const step = cholesky(point.information, ridge).solve(gradient);
    const next = climb(likelihood, point, step, ridge);
    if (!next) break;
    point = next;
    if (dot(step, gradient) < 0.05 && freedom.every((used, g) => Math.abs(used - before[g]) < 0.05)) break;
  }
  return { parameters: point.parameters, value: point.value, degreesOfFreedom: freedom };
}
