import * as v from "valibot";
import type { Curves } from "./contracts/model.ts";
import { type Steps, stepsSchema, thinSteps } from "./contracts/steps.ts";
import { quantileGrid } from "./data/grid.ts";
import type { SurvivalData } from "./data/survival-data.ts";
import { finalStep, productLimit } from "./kaplan-meier.ts";
import { countAtMost, countBelow } from "./numerics/arrays.ts";
import { type Entries, fields } from "./support/validation.ts";

/** Time cut into pieces, for learners that give each piece one hazard. */
export interface Intervals {
  /** The right ends. Interval 0 is the single instant of the first event, which gives events at time 0 a place. */
  readonly edges: number[];
  /**
   * −ln of the Kaplan–Meier curve. An interval's hazard is spread as this rises, so that tied times are fitted
   * exactly. Without it, as in models of format 1, the hazard is spread evenly.
   */
  readonly clock?: Steps;
}

/** The schema of saved intervals. */
export const intervalEntries: Entries<Intervals> = {
  edges: fields.rising,
  clock: v.optional(stepsSchema(0, Infinity)),
};

/** Interval 0, and about `count` more with about equally many events. */
export function intervalsOf(data: SurvivalData, count: number): Intervals {
  const { times, values } = thinSteps(productLimit(data), (value) => value);
  const edges = [
    ...quantileGrid(
      data.time.filter((_, row) => data.event[row]),
      count + 1,
    ),
  ];
  const hazards = values.map((value, j) =>
    value > 0 ? 0 - Math.log(value) : finalStep - Math.log(values[j - 1] ?? 1),
  );
  // That step has an interval to itself, or it would swamp those before it.
  const beforeLast = times[times.length - 2];
  if (values.at(-1) === 0 && beforeLast > edges[edges.length - 2]) edges.splice(-1, 0, beforeLast);
  return { edges, clock: { times, values: hazards } };
}

function readingAt({ clock }: Intervals, time: number, count: typeof countAtMost = countAtMost): number {
  return clock ? (clock.values[count(clock.times, time) - 1] ?? 0) : time;
}

/** The clock's reading at the start of an interval, and how far it moves in it. */
function spanOf(intervals: Intervals, interval: number): [number, number] {
  const start = interval > 0 ? readingAt(intervals, intervals.edges[interval - 1]) : 0;
  return [start, readingAt(intervals, intervals.edges[interval]) - start];
}

/** The share of an interval's hazard that has passed at `time`. */
function sharePassed(intervals: Intervals, interval: number, time: number): number {
  if (time >= intervals.edges[interval]) return 1;
  if (interval === 0 || time <= intervals.edges[interval - 1]) return 0;
  const [start, length] = spanOf(intervals, interval);
  return (readingAt(intervals, time) - start) / length || 0;
}

/** What happened to each row in one interval. Without features, either likelihood then gives Kaplan–Meier's curve. */
export interface IntervalOutcomes {
  /** 1 if the event fell in it. */
  readonly events: Float64Array;
  /** For a Poisson likelihood: the share of the interval's hazard that the row was exposed to. */
  readonly exposures: Float64Array;
  /** For a binomial likelihood: how far the row counts as a survivor, which is in part if it was censored there. */
  readonly survivals: Float64Array;
}

/** For one interval, how far each row counts as an event and as a survivor. */
export function intervalOutcomes(
  { time, event }: SurvivalData,
  intervals: Intervals,
  interval: number,
): IntervalOutcomes {
  const events = new Float64Array(time.length);
  const exposures = new Float64Array(time.length);
  const survivals = new Float64Array(time.length);
  const first = intervals.edges[interval - 1] ?? -Infinity;
  const last = intervals.edges[interval];
  const [start, length] = spanOf(intervals, interval);
  for (let row = 0; row < time.length; row++) {
    if (time[row] <= first) continue;
    if (event[row] && time[row] <= last) {
      const before = readingAt(intervals, time[row], countBelow);
      const step = readingAt(intervals, time[row]) - before;
      // Of the step at which it fails, a row is exposed to the mean of an exponential that is cut off there.
      const exposure = before - start + (1 - step / Math.expm1(step) || 0);
      events[row] = 1;
      exposures[row] = Math.max(1e-12, exposure / length || 0);
    } else if (time[row] >= last) exposures[row] = survivals[row] = 1;
    else {
      exposures[row] = sharePassed(intervals, interval, time[row]);
      // Less the share of the interval's risk that it was never seen to run.
      survivals[row] = 1 - Math.expm1((exposures[row] - 1) * length) / Math.expm1(-length) || 0;
    }
  }
  return { events, exposures, survivals };
}

/** Curves with no hazard after the last interval. `hazardsOf` gives a row's cumulative hazard in each. */
export function intervalCurves(
  intervals: Intervals,
  times: Float64Array,
  hazardsOf: (row: number) => Float64Array,
): Curves {
  const { edges } = intervals;
  if (edges.length === 0) return () => () => 1;
  const places = Int32Array.from(times, (time) => Math.min(edges.length - 1, countBelow(edges, time)));
  const shares = times.map((time, j) => sharePassed(intervals, places[j], time));
  const before = new Float64Array(edges.length);
  return (row) => {
    // An infinite hazard times a share of 0 would be NaN.
    const hazards = hazardsOf(row).map((hazard) => Math.min(hazard, 1e300));
    for (let k = 1; k < edges.length; k++) before[k] = before[k - 1] + hazards[k - 1];
    return (j) => Math.exp(-before[places[j]] - shares[j] * hazards[places[j]]);
  };
}
