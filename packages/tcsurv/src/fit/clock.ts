import { quantile } from "@tcsurv/core/support";
import type { Dataset } from "@tcsurv/dataset/internal";
import type { Clock } from "../model/state.ts";

export function clockOf({ options: given, unit, dateOrder, data: { entry }, histories }: Dataset): Clock {
  // A few new rows may not settle the order of their dates.
  const options = { ...given, dateOrder: given.dateOrder ?? dateOrder };
  const named = (["time", "start", "dateOrder", "entry", "subject"] as const).filter(
    (key) => options[key] !== undefined,
  );
  const sorted = entry?.toSorted();
  return {
    outcome: Object.fromEntries(named.map((key) => [key, options[key]])),
    ...(unit && { unit }),
    ...(sorted && { entries: [sorted[0], quantile(sorted, 1)] as const }),
    ...(histories?.period && { period: histories.period }),
  };
}
