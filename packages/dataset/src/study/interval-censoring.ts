import type { Warning } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { countAtMost, range } from "@tcsurv/core/numerics";
import { type CaseData, counted, mergeNearTies, quantile, quoted, withoutNoise } from "@tcsurv/core/support";
import { refuseBadRows, sizesOf } from "../outcome/bad-rows.ts";
import { type Column, placesOf, rowsWhere } from "../table/column.ts";
import { hasEnded, type StudyData } from "./study.ts";

// Interval censoring. An event that is found at an inspection, which the options call a check, happened after the one
// before. A lower bound on the date of that one is a lower bound on the real time too, so each event is dated there.

interface Dating {
  /** Before its entry for a censored row that was never inspected. */
  readonly time: Float64Array;
  readonly warnings: readonly Warning[];
}

/** The usual time between checks, if events are found at those. */
export function checkGapOf({ data: { time, event }, lastWell, blueprint }: StudyData): number | undefined {
  if (!lastWell) return blueprint.roles.checkedEvery;
  const gaps = time
    .map((found, row) => event[row] * withoutNoise(found - Math.max(0, lastWell[row] || 0), found))
    .filter((gap) => gap > 0);
  return quantile(gaps.sort(), 0.5) ?? 0;
}

/** The study's `data`, or its landmarks, with each event at the check before it was found; and which rows had any check. */
export function datedAtChecks(
  study: StudyData,
  data: CaseData,
): { data: CaseData; inspected: Int32Array; warnings: Warning[] } {
  const { table, lastWell, blueprint } = study;
  const gap = checkGapOf(study);
  if (gap === undefined) return { data, inspected: range(table.length), warnings: [] };
  const dating = lastWell
    ? atLastWell(data, lastWell, gap, table.column(blueprint.roles.lastWell as string), study.counts)
    : oneGapEarlier(data, gap);

  const startOf = (row: number): number => data.entry?.[row] ?? 0;
  const isInspected = (row: number): boolean => hasEnded(data, row) || dating.time[row] >= startOf(row);
  const uninspected = rowsWhere(table.length, (row) => !isInspected(row));
  const warnings = [...dating.warnings];
  if (uninspected.length > 0) {
    const message = `Left out ${counted(uninspected.length, "censored row")} with no check during follow-up, at which an event could have been found: ${placesOf(uninspected, table.columns[0].locate)}.`;
    warnings.push({ code: "rows-left-out", message });
  }
  const dated = dating.time.map((time, row) => Math.max(time, startOf(row)));
  const [time, entry] = mergeNearTies(data.entry ? [dated, data.entry] : [dated]);
  return { data: { ...data, time, entry }, inspected: range(table.length).filter(isInspected), warnings };
}

/** Censored rows move too: an event dated at their last check could not have been seen. */
function oneGapEarlier({ time, entry }: CaseData, gap: number): Dating {
  const earlier = (at: number, row: number): number => {
    const start = entry?.[row] ?? 0;
    return Math.abs(at - gap - start) <= 1e-9 * at ? start : withoutNoise(at - gap, at);
  };
  return { time: time.map(earlier), warnings: [] };
}

function atLastWell(
  data: CaseData,
  given: Float64Array,
  gap: number,
  column: Column,
  counts?: Float64Array,
): Dating {
  const { time, event, entry } = data;
  refuseBadRows(
    column,
    sizesOf(counts, data.weights),
    (row) => given[row] > time[row] * (1 + 1e-9),
    "That is after the row's own time. It must be the last check that found nothing.",
  );
  const undated = rowsWhere(time.length, (row) => event[row] && Number.isNaN(given[row]));
  const wells = given.map((well, row) =>
    Number.isNaN(well) ? (event[row] ? 0 : time[row]) : Math.max(0, well),
  );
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
    warnings: undated.length > 0 ? [{ code: "first-check", message, columns: [column.name] }] : [],
  };
}
