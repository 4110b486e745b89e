import { dot, sum } from "./arrays.ts";
import { type Cholesky, cholesky } from "./cholesky.ts";

/** A log-likelihood at one point, with its gradient and minus its Hessian. */
export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
  readonly information: Float64Array;
}

/** Told that the slope will do, it may leave the information empty, which is most of its work. */
export type Likelihood = (parameters: Float64Array, slopeOnly?: boolean) => Evaluation;

export interface Point extends Evaluation {
  readonly parameters: Float64Array;
}

/** Where Newton's method ended, and what it met on the way. */
export interface Maximum {
  readonly parameters: Float64Array;
  /** The log-likelihood without the penalty. */
  readonly value: number;
  /** The penalised information. Along a direction that runs off it is tiny, and never skipped, so that the variance is huge. */
  readonly factor: Cholesky;
  /** Parameters that the data cannot tell from earlier ones. They keep their starting values. */
  readonly aliased: number[];
  /** Parameters that run off without end, alone or together. */
  readonly diverging: number[];
}

export function pointAt(likelihood: Likelihood, parameters: Float64Array, slopeOnly = false): Point {
  return { ...likelihood(parameters, slopeOnly), parameters };
}

export function penalisedGradient({ gradient, parameters }: Point, ridge: Float64Array): Float64Array {
  return gradient.map((slope, j) => slope - ridge[j] * parameters[j]);
}

/** Halves a step until the penalised likelihood does not fall. Undefined if no length will do. */
export function climb(
  likelihood: Likelihood,
  from: Point,
  step: Float64Array,
  ridge: Float64Array,
  slopeOnly = false,
): Point | undefined {
  const height = ({ value, parameters }: Point): number =>
    parameters.reduce((total, parameter, j) => total - 0.5 * ridge[j] * parameter * parameter, value);
  // Near the top, a good step can seem to lose a little through rounding.
  const acceptable = height(from) - 1e-12 * Math.abs(from.value);
  for (let length = 1; length > 1e-12; length /= 2) {
    const next = pointAt(
      likelihood,
      from.parameters.map((parameter, j) => parameter + length * step[j]),
      slopeOnly,
    );
    if (
      height(next) >= acceptable &&
      next.value < Infinity &&
      Number.isFinite(sum(next.information) + sum(next.gradient))
    )
      return next.information.length > 0 ? next : { ...next, information: from.information };
  }
  return undefined;
}

/** Factors the information plus as little of the `first` one as lifts every flat direction above the rounding. */
function flooredFactor(
  information: Float64Array,
  first: Float64Array,
  ridge: Float64Array,
  aliased: readonly number[],
): Cholesky {
  for (let share = 1e-12; ; share *= 100) {
    const floored = information.map((value, i) => value + share * first[i]);
    const factor = cholesky(floored, ridge, (j) => (aliased.includes(j) ? Infinity : 0));
    if (factor.skipped.length === aliased.length || share > 1e-3) return factor;
  }
}

const mostIterations = 100;

/** Maximises a concave log-likelihood less ½ Σ ridge θ², by Newton steps with step halving. */
export function maximise(likelihood: Likelihood, start: Float64Array, ridge: Float64Array): Maximum {
  let point = pointAt(likelihood, start);
  const scale = Math.abs(point.value);
  // A column with no information has a diagonal of mere rounding, so judge it by the likelihood's size too.
  let factor = cholesky(point.information, ridge, (_, diagonal) => 1e-10 * Math.max(diagonal, 1e-3 * scale));
  const aliased = factor.skipped;
  const first = { information: point.information, variances: factor.inverseDiagonal() };
  let previous: Float64Array | undefined;
  for (let iteration = 0; ; iteration++) {
    const gradient = penalisedGradient(point, ridge);
    const step = factor.solve(gradient);
    // A parameter whose information has vanished takes no more steps, but the others may still have far to go.
    const settled = dot(step, gradient) <= 1e-16 * scale;
    const next = settled || iteration === mostIterations ? undefined : climb(likelihood, point, step, ridge);
    if (!next) {
      // Towards a finite maximum Newton's steps shrink fast. Towards an infinite one they keep their length.
      const isRunning = (j: number): boolean =>
        Math.abs(step[j]) > Math.max(1e-5, 0.3 * Math.abs(previous?.[j] ?? Infinity));
      const floored = flooredFactor(point.information, first.information, ridge, aliased);
      const variances = floored.inverseDiagonal();
      // Whatever has a part in a flat direction has lost nearly all its information, however long its last step was.
      const isLost = (j: number): boolean =>
        variances[j] > 1e8 * first.variances[j] && point.parameters[j] ** 2 < 1e-3 * variances[j];
      const diverging = [...step.keys()].filter(
        (j) => !aliased.includes(j) && (isRunning(j) || factor.skipped.includes(j) || isLost(j)),
      );
      const parameters = point.parameters.map(
        (parameter, j) => parameter + (settled && diverging.length === 0 ? step[j] : 0),
      );
      return {
        parameters,
        value: point.value,
        factor: diverging.length > 0 ? floored : factor,
        aliased,
        diverging,
      };
    }
    point = next;
    previous = step;
    factor = cholesky(point.information, ridge, (j, diagonal) =>
      aliased.includes(j) ? Infinity : 1e-13 * Math.abs(diagonal),
    );
  }
}
