import type { SurvivalData } from "./survival-data.ts";

/** A time so close below `time` that nothing observed lies between, in any unit. */
export function justBefore(time: number): number {
  return time - time * Number.EPSILON;
}

/**
 * The same rows turned around, so that any learner fitted to them estimates the censoring curve G.
 *
 * At a tied time events come first, so a row with an event at t leaves just before t. One with an
 * event at time 0 was never at risk of censoring, and gets weight 0.
 */
export function forCensoring(data: SurvivalData): SurvivalData {
  const { features, time, event, weights, clusters, censoringTime } = data;
  if (censoringTime) {
    return { features, time: censoringTime, event: new Uint8Array(time.length).fill(1), weights, clusters };
  }
  return {
    features,
    time: time.map((t, row) => (event[row] ? justBefore(t) : t)),
    event: event.map((happened) => 1 - happened),
    weights: weights.map((weight, row) => (event[row] && time[row] === 0 ? 0 : weight)),
    clusters,
  };
}
