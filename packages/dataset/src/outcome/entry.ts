import { type SurvivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import { isNameOf } from "../cells/durations.ts";
import { type Column, placesOf, refuseCells, rowsWhere } from "../table/column.ts";

// How long a case had lasted when it entered the study (left truncation), or when a bound is wanted for it.

/** Each row's entry, validated. A case that began while the study was already watching entered at 0. */
export function validatedEntries(column: Column, entries: Float64Array, isOnCalendar: boolean): Float64Array {
  const remedy = "Give every row one; for a case that was followed from its start, that is the start itself.";
  refuseCells(column, (row) => Number.isNaN(entries[row]), `An entry is missing. ${remedy}`);
  if (!isOnCalendar)
    refuseCells(column, (row) => entries[row] < 0, "An entry must be 0 or more. Correct it.");
  return entries.map((entry) => Math.max(0, entry));
}

/** A row that leaves as it enters is in no risk set. In a file that was cut at a date, one that entered on it has not left. */
export function instantWarnings(
  { entry, time, event }: SurvivalData,
  { locate }: Column,
  isCut: boolean,
): Warning[] {
  const rows = entry
    ? rowsWhere(time.length, (row) => entry[row] > 0 && entry[row] === time[row] && (!isCut || event[row]))
    : [];
  if (rows.length === 0) return [];
  const message = `The exit is the entry in ${counted(rows.length, "row")}: ${placesOf(rows, locate)}. They count in calibration, but Kaplan–Meier and the regressions cannot use them. A finer unit of time would help.`;
  return [{ code: "instant-exit", message }];
}

export function checkUnit(fitted: string | undefined, found: string | undefined): void {
  if (!fitted || !found || isNameOf(found, fitted)) return;
  throw new TcsurvError(
    "bad-value",
    `The model's times are in ${fitted}, but those of these rows are in ${found}. Give them in ${fitted} too.`,
  );
}
