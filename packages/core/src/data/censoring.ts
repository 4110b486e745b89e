import { greatest, sum } from "../numerics/arrays.ts";
import { type CaseData, withAnyEvent } from "./cases.ts";
import type { SurvivalData } from "./survival-data.ts";

/** A time so close below `time` that nothing observed lies between, in any unit. */
export function justBefore(time: number): number {
  return time - time * Number.EPSILON;
}

/**
 * The same rows turned around, so that any learner fitted to them estimates the censoring curve G, as the reverse
 * Kaplan–Meier does.
 *
 * At a tied time events come first, so a row with an event at t leaves just before t. One with an
 * event at time 0 was never at risk of censoring, and gets weight 0.
 */
export function forCensoring(data: SurvivalData): SurvivalData {
  const { features, time, event, weights, clusters, censoringTime, entry, isAtCommonEnd } =
    withAnyEvent<CaseData>(data);
  const unlessAtEnd = (censored: Uint8Array): Uint8Array =>
    isAtCommonEnd ? censored.map((mark, row) => mark & ~isAtCommonEnd[row]) : censored;
  const rows = { features, time, event, weights, clusters, entry };
  if (censoringTime)
    return { ...rows, time: censoringTime, event: unlessAtEnd(new Uint8Array(time.length).fill(1)) };
  return { ...withEventsFirst(rows), event: unlessAtEnd(event.map((happened) => 1 - happened)) };
}

/**
 * Marks the rows that are censored together at the last time, as by a horizon. Such administrative censoring treats
 * all alike, and would dilute what a learner finds of who drops out before it. G is only ever needed before the last
 * time.
 */
export function withCommonEnd<Data extends CaseData>(data: Data): Data {
  const { time, event, censoringTime } = withAnyEvent(data);
  const ends = censoringTime ?? time;
  const last = greatest(ends);
  const isAtCommonEnd = event.map((ended, row) => Number(ends[row] === last && !(ended && !censoringTime)));
  const together = sum(isAtCommonEnd);
  const isAnyEarlier = ends.some((end, row) => end < last && (censoringTime || !event[row]));
  const dilutes = isAnyEarlier && data.features.columns > 0 && together > Math.max(1, 0.02 * time.length);
  return dilutes ? { ...data, isAtCommonEnd } : data;
}

/**
 * The rows for the cause-specific hazard of the competing events, which come after the event of interest and before
 * censoring.
 */
export function forCompeting(data: CaseData): CaseData {
  const { features, time, event, weights, clusters, exitTime, competed = event.map(() => 0) } = data;
  return { ...withEventsFirst({ features, time, event, weights, clusters, exitTime }), event: competed };
}

function withEventsFirst(data: CaseData): CaseData {
  const { time, event, weights, exitTime } = data;
  const sooner = (times: Float64Array): Float64Array =>
    times.map((t, row) => (event[row] ? justBefore(t) : t));
  return {
    ...data,
    time: sooner(time),
    exitTime: exitTime && sooner(exitTime),
    weights: weights.map((weight, row) => (event[row] && time[row] === 0 ? 0 : weight)),
  };
}
