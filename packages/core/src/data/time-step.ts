import { countAtMost, quantile } from "../numerics/arrays.ts";
import type { SurvivalData } from "./survival-data.ts";

/** By chance, gaps this many times as long as those around them make up 4% of the time. */
const emptyGap = 5;

/** The gaps between regular visits, or months of 28 to 31 days, are within this share of their median. */
const evenWithin = 0.25;

type Outcomes = Pick<SurvivalData, "time" | "event">;

interface Steps {
  readonly step: number;
  /** Whether most events are at the very time of their step, or most steps are about as long as the median one. */
  readonly isRegular: boolean;
}

/** How far apart the times of events lie, if they come in steps: exactly, or as visits that slip by a few days do. */
export function timeStepOf(outcomes: Outcomes): number | undefined {
  return stepsOf(outcomes)?.step;
}

/** The same, unless the steps could be bunches of exact times, as at the stress levels of an accelerated life test. */
export function regularStepOf(outcomes: Outcomes): number | undefined {
  const steps = stepsOf(outcomes);
  return steps?.isRegular ? steps.step : undefined;
}

function stepsOf({ time, event }: Outcomes): Steps | undefined {
  const all = time.filter((_, row) => event[row]).sort();
  // In the tail, few events share a step.
  const times = all.subarray(0, countAtMost(all, quantile(all, 0.75)) + 1);
  const reach = Math.max(10, Math.ceil(times.length / 8));
  const starts: number[] = [];
  let empty = 0;
  for (let i = 1; i < times.length; i++) {
    const from = Math.max(0, i - reach);
    const to = Math.min(times.length - 1, i + reach);
    const gap = times[i] - times[i - 1];
    if (!(gap * (to - from) > emptyGap * (times[to] - times[from]))) continue;
    starts.push(i);
    empty += gap;
  }
  if (starts.length < 2 || empty < 0.5 * (times[times.length - 1] - times[0])) return undefined;
  const middles = [0, ...starts].map((start, k) => times[(start + (starts[k] ?? times.length)) >> 1]);
  const steps = Float64Array.from(starts, (_, k) => middles[k + 1] - middles[k]).sort();
  const step = quantile(steps, 0.5);
  const stepTimes = new Set(middles);
  return {
    step: Number(step.toPrecision(3)),
    isRegular:
      holdsForMost(times, (at) => stepTimes.has(at)) ||
      holdsForMost(steps, (length) => Math.abs(length - step) <= evenWithin * step),
  };
}

function holdsForMost(values: Float64Array, holds: (value: number) => boolean): boolean {
  return 2 * values.filter(holds).length > values.length;
}
