import type { Warning } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { countAtMost, gather, range } from "@tcsurv/core/numerics";
import { type CaseData, counted, mergeNearTies, quantile, quoted, withoutNoise } from "@tcsurv/core/support";
import { type Column, placesOf, refuseCells, rowsWhere } from "../table/column.ts";
import { type Outcomes, selectOutcomes } from "./outcomes.ts";

// An event that is found at a check happened after the check before. A lower bound on the date of that one is a lower
// bound on the real time too, so each event is dated there.

interface Dating {
  /** Before its entry for a censored row that was never checked. */
  readonly time: Float64Array;
  readonly gap: number;
  readonly warnings: readonly Warning[];
}

export function datedAtChecks(outcomes: Outcomes): Outcomes {
  const { data, table, lastWell, options } = outcomes;
  const { checkedEvery } = options;
  let dating: Dating;
  if (lastWell) dating = atLastWell(data, lastWell, table.column(options.lastWell as string));
  else if (checkedEvery) dating = oneGapEarlier(data, checkedEvery);
  else return outcomes;

  const startOf = (row: number): number => data.entry?.[row] ?? 0;
  const isChecked = (row: number): boolean => hasEnded(data, row) || dating.time[row] >= startOf(row);
  const unchecked = rowsWhere(table.length, (row) => !isChecked(row));
  const warnings = [...outcomes.warnings, ...dating.warnings];
  if (unchecked.length > 0) {
    const message = `Left out ${counted(unchecked.length, "censored row")} with no check during follow-up, at which an event could have been found: ${placesOf(unchecked, table.columns[0].locate)}.`;
    warnings.push({ code: "rows-left-out", message });
  }
  const dated = dating.time.map((time, row) => Math.max(time, startOf(row)));
  const [time, entry] = mergeNearTies(data.entry ? [dated, data.entry] : [dated]);
  const kept = range(table.length).filter(isChecked);
  return {
    ...selectOutcomes({ ...outcomes, data: { ...data, time, entry }, warnings }, kept),
    checks: { gap: dating.gap, recorded: gather(data.time, kept) },
  };
}

const hasEnded = ({ event, competed }: CaseData, row: number): boolean =>
  Boolean(event[row] || competed?.[row]);

/** Censored rows move too: an event dated at their last check could not have been seen. */
function oneGapEarlier({ time, entry }: CaseData, gap: number): Dating {
  const earlier = (at: number, row: number): number => {
    const start = entry?.[row] ?? 0;
    return Math.abs(at - gap - start) <= 1e-9 * at ? start : withoutNoise(at - gap, at);
  };
  return { time: time.map(earlier), gap, warnings: [] };
}

function atLastWell(data: CaseData, given: Float64Array, column: Column): Dating {
  const { time, event, entry } = data;
  refuseCells(
    column,
    (row) => given[row] > time[row] * (1 + 1e-9),
    "That is after the row's own time. It must be the last check that found nothing.",
  );
  const undated = rowsWhere(time.length, (row) => event[row] && Number.isNaN(given[row]));
  const wells = given.map((well, row) =>
    Number.isNaN(well) ? (event[row] ? 0 : time[row]) : Math.max(0, well),
  );
  const gaps = time
    .map((found, row) => event[row] * withoutNoise(found - wells[row], found))
    .filter((gap) => gap > 0);
  const gap = quantile(gaps.sort(), 0.5) ?? 0;
  const checks = quantileGrid(Float64Array.from([0, ...wells]), Infinity);
  // An event dated at a censored row's last check could not have been seen, nor one at about that date if visits slip.
  const censoredAt = (row: number): number => {
    const start = entry?.[row] ?? 0;
    if (wells[row] <= start) return -1;
    return Math.max(start, checks[countAtMost(checks, wells[row] - gap / 2) - 1] ?? 0);
  };
  const message = `Column ${quoted(column.name)} is empty for ${counted(undated.length, "event")}: ${placesOf(undated, column.locate)}. Each was taken to be found at its first check, and dated at its start, which errs on the safe side.`;
  return {
    time: wells.map((well, row) => (hasEnded(data, row) ? well : censoredAt(row))),
    gap,
    warnings: undated.length > 0 ? [{ code: "first-check", message, columns: [column.name] }] : [],
  };
}
