import { competingChances, gridOf } from "@tcsurv/calibration/internal";
import { stepReader } from "@tcsurv/core/contracts";
import { quantileGrid, weightedRows } from "@tcsurv/core/data";
import { type CaseData, forCompeting, productLimit } from "@tcsurv/core/support";
import type { Incidence } from "@tcsurv/report";

/** The Aalen–Johansen estimate of the cumulative incidence for all the rows together, which may have entry times. */
export function aalenJohansen(data: CaseData): Incidence {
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
