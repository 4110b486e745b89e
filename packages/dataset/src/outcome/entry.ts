import { type SurvivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import { isNameOf } from "../cells/durations.ts";
import { type Column, placesOf, refuseCells, rowsWhere } from "../table/column.ts";
import { columnOrValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { readCalendar } from "./calendar.ts";
import type { OutcomeOptions } from "./options.ts";
import type { TimeScale } from "./time-scale.ts";
import { readTimes } from "./times.ts";

// How long a case had lasted when it entered the study, or when a bound is wanted for it.

/** Each row's entry, checked. A case that began while the study was already watching entered at 0. */
export function checkedEntries(column: Column, entries: Float64Array, isOnCalendar: boolean): Float64Array {
  const remedy = "Give every row one; for a case that was followed from its start, that is the start itself.";
  refuseCells(column, (row) => Number.isNaN(entries[row]), `An entry is missing. ${remedy}`);
  if (!isOnCalendar)
    refuseCells(column, (row) => entries[row] < 0, "An entry must be 0 or more. Correct it.");
  return entries.map((entry) => Math.max(0, entry));
}

/** A row that leaves as it enters is in no risk set. */
export function instantWarnings({ entry, time }: SurvivalData, { locate }: Column): Warning[] {
  const rows = entry ? rowsWhere(time.length, (row) => entry[row] > 0 && entry[row] === time[row]) : [];
  if (rows.length === 0) return [];
  const message = `The exit is the entry in ${counted(rows.length, "row")}: ${placesOf(rows, locate)}. They count in calibration, but Kaplan–Meier and the regressions cannot use them. A finer unit of time would help.`;
  return [{ code: "instant-exit", message }];
}

/** A fit's way of telling the time, for reading other rows by. */
export interface Timekeeping {
  readonly outcome: Pick<
    OutcomeOptions,
    "time" | "start" | "dateOrder" | "entry" | "subject" | "end" | "visit"
  >;
  readonly unit?: string;
  /** Whether the rows of a history all repeat its start. */
  readonly areSnapshots?: boolean;
  /** With `start`: the first start and the last end of the fit's rows, in its unit of time. */
  readonly calendar?: readonly [first: number, last: number];
}

/** The entries of rows that need have no outcome. */
export function readEntries(table: ColumnTable, name: string, timekeeping: Timekeeping): Float64Array {
  const column = columnOrValue(table, "entry", name);
  const isOnCalendar = timekeeping.outcome.start !== undefined;
  return checkedEntries(column, readOnClock(table, column, timekeeping, isOnCalendar), isOnCalendar);
}

export function readOnClock(
  table: ColumnTable,
  column: Column,
  { outcome: { start, dateOrder }, unit }: Timekeeping,
  isOnCalendar: boolean,
): Float64Array {
  const clock: TimeScale =
    isOnCalendar && start !== undefined
      ? readCalendar([table.column(start), column], dateOrder, [])
      : readTimes([column]);
  checkUnit(unit, clock.unit);
  const [first, second] = clock.readings;
  return second ? second.map((reading, row) => (reading - first[row]) / clock.tick) : first;
}

export function checkUnit(fitted: string | undefined, found: string | undefined): void {
  if (!fitted || !found || isNameOf(found, fitted)) return;
  throw new TcsurvError(
    "bad-value",
    `The model's times are in ${fitted}, but those of these rows are in ${found}. Give them in ${fitted} too.`,
  );
}
