import type { Features } from "./features.ts";
import type { SurvivalData } from "./survival-data.ts";
import { mergeNearTies } from "./ties.ts";

/** Survival data with all else that `fit` knows of each row. A learner needs none of it. */
export interface CaseData extends SurvivalData {
  /** 1 where a competing event ended the row. Its `event` is then 0. */
  readonly competed?: Uint8Array;
  /** 1 where a row's censoring is by an end that all share, which G is not fitted to. */
  readonly isAtCommonEnd?: Uint8Array;
  /** For calibration: 1 where a row, if it is censored, left before the study ended for it. */
  readonly droppedOut?: Uint8Array;
  /** The index of each row's group, if each group has its own promise. */
  readonly groups?: Int32Array;
  /** How many independent cases each row stands for. Its weight is that of them all. By default 1. */
  readonly counts?: Float64Array;
  /** When `time` counts from entry: the row's time on the original clock, for the learners that respect entry. */
  readonly exitTime?: Float64Array;
}

/** The rows, with an event of either kind as their event. */
export function withAnyEvent<Data extends CaseData>(data: Data): Data {
  const { event, competed } = data;
  if (!competed) return data;
  return { ...data, event: event.map((happened, row) => happened | competed[row]), competed: undefined };
}

/** The features, with the entry time as one more. */
export function withEntryFeature({ values, rows, columns, names }: Features, entry: Float64Array): Features {
  const wider = new Float64Array(rows * (columns + 1));
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < columns; j++) wider[row * (columns + 1) + j] = values[row * columns + j];
    wider[row * (columns + 1) + columns] = entry[row];
  }
  return { values: wider, rows, columns: columns + 1, names: [...names, "(entry)"] };
}

/**
 * The rows on the clock that starts at entry, with the entry time as their last feature. That turns left-truncated
 * data into ordinary right-censored data.
 */
export function onEntryClock<Data extends CaseData>(data: Data): Data {
  const { entry, time, censoringTime } = data;
  if (!entry) return data;
  const sinceOwn = (times: Float64Array): Float64Array =>
    times.map((t, row) => withoutNoise(t - entry[row], t));
  // The exits are merged with them, since for a case that enters at 0 the two clocks are one.
  const [exitTime, ...elapsed] = mergeNearTies([
    time,
    sinceOwn(time),
    ...(censoringTime ? [sinceOwn(censoringTime)] : []),
  ]);
  return {
    ...data,
    features: withEntryFeature(data.features, entry),
    time: elapsed[0],
    censoringTime: elapsed[1],
    entry: undefined,
    exitTime,
  };
}

/** Back on the original clock, without the noise of the sum, which would put a bound just past a tied time. */
export function afterEntry(entry: number, elapsed: number): number {
  return entry === 0 || elapsed === 0 ? entry + elapsed : withoutNoise(entry + elapsed);
}

/** A short decimal, if a sum or difference of numbers of about this size missed it only by rounding. */
export function withoutNoise(value: number, size: number = value): number {
  if (Number.isInteger(value)) return value;
  const short = Number(value.toPrecision(9));
  return Math.abs(short - value) <= 1e-15 * size ? short : value;
}

/** The time since entry, or 0 before it. It errs late, so that it has passed any step that it is tied with. */
export function sinceEntry(entry: number, time: number): number {
  if (entry === 0) return time;
  return time > entry ? time - entry + 1e-14 * time : 0;
}
