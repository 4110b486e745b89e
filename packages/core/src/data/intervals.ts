import type { Curves } from "../contracts/model.ts";
import { countBelow } from "../numerics/arrays.ts";
import { quantileGrid } from "./grid.ts";
import type { SurvivalData } from "./survival-data.ts";

/**
 * The right ends of intervals with about equally many events. Interval 0 is the single instant of the
 * first event, which also gives events at time 0 a place; up to `count` more follow it.
 */
export function intervalEdges({ time, event }: SurvivalData, count: number): number[] {
  return [
    ...quantileGrid(
      time.filter((_, row) => event[row]),
      count + 1,
    ),
  ];
}

/** For one interval, by row: whether the event fell in it, and the share of it that the row lasted. */
export function intervalOutcomes(
  { time, event }: SurvivalData,
  edges: readonly number[],
  interval: number,
): { events: Float64Array; exposures: Float64Array } {
  const exposures = time.map((t) => exposureIn(edges, interval, t));
  return {
    exposures,
    events: time.map((t, row) => (exposures[row] > 0 && t <= edges[interval] ? event[row] : 0)),
  };
}

/** The share of an interval that has passed at `time`. */
function exposureIn(edges: readonly number[], interval: number, time: number): number {
  if (time >= edges[interval]) return 1;
  if (interval === 0 || time <= edges[interval - 1]) return 0;
  return (time - edges[interval - 1]) / (edges[interval] - edges[interval - 1]);
}

/** Curves whose hazard is constant within intervals and 0 after the last. `hazardsOf` gives each interval's total. */
export function intervalCurves(
  edges: readonly number[],
  times: Float64Array,
  hazardsOf: (row: number) => Float64Array,
): Curves {
  if (edges.length === 0) return () => () => 1;
  const intervals = Int32Array.from(times, (time) => Math.min(edges.length - 1, countBelow(edges, time)));
  const shares = times.map((time, j) => exposureIn(edges, intervals[j], time));
  const before = new Float64Array(edges.length);
  return (row) => {
    // An infinite hazard times a share of 0 would be NaN.
    const hazards = hazardsOf(row).map((hazard) => Math.min(hazard, 1e300));
    for (let k = 1; k < edges.length; k++) before[k] = before[k - 1] + hazards[k - 1];
    return (j) => Math.exp(-before[intervals[j]] - shares[j] * hazards[intervals[j]]);
  };
}
