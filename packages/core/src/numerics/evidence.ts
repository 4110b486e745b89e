import { TcsurvError } from "../support/errors.ts";
import { dot, gather, range } from "./arrays.ts";
import { type Cholesky, cholesky } from "./cholesky.ts";
import { climb, type Evaluation, type Likelihood, penalisedGradient, pointAt } from "./newton.ts";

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

/** Refuses a fit with so many parameters that it would seem to hang. */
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
const renewals = [0, 1, 3, 7, 12, 18];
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
      const factor = factorLive(point.information, ridge);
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
    const step = factorLive(point.information, ridge).solve(gradient);
    // The information soon stops changing, so it is renewed ever less often.
    const next = climb(likelihood, point, step, ridge, !renewals.includes(round));
    if (!next) break;
    point = next;
    if (dot(step, gradient) < 0.05 && freedom.every((used, g) => Math.abs(used - before[g]) < 0.05)) break;
  }
  return { parameters: point.parameters, value: point.value, degreesOfFreedom: freedom };
}

/** A parameter whose penalty is this many times its information hardly affects any other. */
const deadRatio = 1000;

/** Most parameters are soon shrunk away. Solving for those one at a time leaves a far smaller matrix to factor. */
function factorLive(
  information: Float64Array,
  ridge: Float64Array,
): Pick<Cholesky, "solve" | "inverseDiagonal"> {
  const size = ridge.length;
  const diagonal = ridge.map((_, j) => information[j * size + j]);
  const live = range(size).filter((j) => !(ridge[j] > deadRatio * Math.abs(diagonal[j])));
  const matrix = new Float64Array(live.length ** 2);
  for (let a = 0; a < live.length; a++)
    for (let b = 0; b <= a; b++) matrix[a * live.length + b] = information[live[a] * size + live[b]];
  const factor = cholesky(matrix, gather(ridge, live));
  const joined = (ofLive: Float64Array, ofDead: (j: number) => number): Float64Array => {
    const whole = ridge.map((penalty, j) => ofDead(j) / (penalty + diagonal[j]));
    for (let a = 0; a < live.length; a++) whole[live[a]] = ofLive[a];
    return whole;
  };
  return {
    solve: (rightSide) => joined(factor.solve(gather(rightSide, live)), (j) => rightSide[j]),
    inverseDiagonal: () => joined(factor.inverseDiagonal(), () => 1),
  };
}

/** About one in five effects that are only noise gains more than this, and one that gains less is shrunk almost away. */
const leastGain = 0.1;

/**
 * Whether the parameters from `first` on, which are now 0 and would share one penalty, are worth fitting: whether
 * some penalty raises the marginal likelihood, on its quadratic approximation. Those before `first` are left free.
 */
export function isWorthFitting({ gradient, information }: Evaluation, first: number): boolean {
  const size = gradient.length;
  const evidenceAt = (penalty: number): number => {
    const factor = cholesky(information, new Float64Array(size).fill(penalty, first));
    return (
      (dot(gradient, factor.solve(gradient)) - factor.logDeterminant() + (size - first) * Math.log(penalty)) /
      2
    );
  };
  let total = 0;
  for (let j = first; j < size; j++) total += information[j * size + j];
  if (!(total > 0)) return false;
  const without = evidenceAt(1e9 * total);
  return [3, 1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4].some(
    (share) => evidenceAt(share * total) - without > leastGain,
  );
}
