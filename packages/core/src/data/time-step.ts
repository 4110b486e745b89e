import { countAtMost, quantile } from "../numerics/arrays.ts";
import type { SurvivalData } from "./survival-data.ts";

/** By chance, gaps this many times as long as those around them make up 4% of the time. */
const emptyGap = 5;

/** How far apart the times of events lie, if they come in steps: exactly, or as visits that slip by a few days do. */
export function timeStepOf({ time, event }: Pick<SurvivalData, "time" | "event">): number | undefined {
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
  return Number(quantile(steps, 0.5).toPrecision(3));
}
