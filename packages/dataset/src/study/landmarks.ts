import type { CaseData } from "@tcsurv/core/support";
import { type FollowUp, historiesOf } from "./study.ts";

/**
 * Landmarking, for time-varying covariates: the rows as learners take them. Each row of a history is a landmark: it
 * enters at its own start, with its own features, and ends as its subject does.
 */
export function landmarksOf({ data, subjects }: FollowUp): CaseData {
  const { entry } = data;
  if (!subjects || !entry) return data;
  const time = data.time.slice();
  const event = data.event.slice();
  const competed = data.competed?.slice();
  for (const rows of historiesOf(data, subjects)) {
    for (let i = rows.length - 2; i >= 0; i--) {
      const row = rows[i];
      const next = rows[i + 1];
      // An event in a gap would not have been seen, so what came before it is censored there.
      if (entry[next] > data.time[row]) continue;
      time[row] = time[next];
      event[row] = event[next];
      if (competed) competed[row] = competed[next];
    }
  }
  return { ...data, time, event, competed };
}
