import * as v from "valibot";
import { countAtMost } from "../numerics/arrays.ts";
import { fields } from "../support/validation.ts";

/** A right-continuous step function that takes `values[j]` from `times[j]` on. */
export interface Steps {
  readonly times: number[];
  readonly values: number[];
}

/** Steps at rising times whose values move in one direction from `start` towards `end`. */
export function stepsSchema(start: number, end: number): v.GenericSchema<Steps> {
  const isSound = ({ times, values }: Steps): boolean =>
    times.length === values.length &&
    values.every((value, j) => {
      const previous = j === 0 ? start : values[j - 1];
      return value >= Math.min(previous, end) && value <= Math.max(previous, end);
    });
  return v.pipe(v.object({ times: fields.rising, values: fields.numbers }), v.check(isSound));
}

/** The function's value at one time; `start` before its first step. */
function stepAt({ times, values }: Steps, start: number, time: number): number {
  const passed = countAtMost(times, time);
  return passed === 0 ? start : values[passed - 1];
}

/** The function's values at the given times; `start` before its first step. */
export function stepReader(steps: Steps, start: number, at: Float64Array): Float64Array {
  const values = new Float64Array(at.length);
  for (let j = 0; j < at.length; j++) values[j] = stepAt(steps, start, at[j]);
  return values;
}

/** The curve after `entry`, of a hazard that is `risk` times this cumulative one. */
export function curveAfter(hazard: Steps, entry: number, risk = 1): (time: number) => number {
  const before = entry > 0 ? stepAt(hazard, 0, entry) : 0;
  return (time) => Math.exp(-Math.max(0, stepAt(hazard, 0, time) - before) * risk);
}

const mostSteps = 20_000;

/**
 * Keeps a model's size bounded on very large data. Beyond 20,000 steps, a step is merged into the
 * next until the marginal curve `survival` has fallen by 1/20,000, which bounds the error too.
 */
export function thinSteps(steps: Steps, survival: (value: number) => number): Steps {
  const count = steps.times.length;
  if (count <= mostSteps) return steps;
  const tolerance = (1 - survival(steps.values[count - 1])) / mostSteps;
  let level = Infinity;
  const keep = steps.values.map((value, j) => {
    if (level - survival(value) < tolerance && j < count - 1) return false;
    level = survival(value);
    return true;
  });
  return { times: steps.times.filter((_, j) => keep[j]), values: steps.values.filter((_, j) => keep[j]) };
}
