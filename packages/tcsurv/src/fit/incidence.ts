import { competingChances, gridOf } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { stepReader } from "@tcsurv/core/contracts";
import { quantileGrid, weightedRows } from "@tcsurv/core/data";
import { type CaseData, forCompeting, percent, productLimit, rounded } from "@tcsurv/core/support";
import type { Incidence } from "@tcsurv/report";

/** Aalen and Johansen's estimate for all the rows together, which may have entry times. */
export function incidenceOf(data: CaseData): Incidence {
  const all = quantileGrid(data.time, Infinity);
  const own = stepReader(productLimit(weightedRows(data)), 1, all);
  const others = stepReader(productLimit(weightedRows({ ...forCompeting(data), entry: data.entry })), 1, all);
  const between = competingChances((k) => own[k], others);
  const competing = all.map((_, k) => between(-1, k));
  const event = competing.map((chance, k) => Math.max(0, 1 - own[k] * others[k] - chance));
  // The last few rows alone can move the estimate far.
  const sorted = data.time.toSorted();
  const times = gridOf(sorted.subarray(0, sorted.length - Math.min(10, Math.floor(sorted.length / 10))), 200);
  const atTimes = (values: Float64Array): number[] => [
    ...stepReader({ times: [...all], values: [...values] }, 0, times),
  ];
  return { times: [...times], event: atTimes(event), competing: atTimes(competing) };
}

export function incidenceWarnings({ times, event }: Incidence, alpha: number): Warning[] {
  const reached = event[event.length - 1];
  if (reached >= alpha) return [];
  const message = `The event's incidence never reaches ${percent(alpha)}: it is ${percent(reached, 1)} by time ${rounded(times[times.length - 1])}, when hardly a row is left. So for most cases the bound says only how far the data can see, not when the event is to be expected. A smaller \`alpha\` would tell cases apart.`;
  return [{ code: "rare-event", message }];
}
