import { type SurvivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import { looksLikeDate } from "../cells/dates.ts";
import { type Column, placesOf, refuseCells, rowsWhere } from "../table/column.ts";
import { tableOf } from "../table/objects.ts";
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
  readonly outcome: Pick<OutcomeOptions, "time" | "start" | "dateOrder" | "entry" | "subject">;
  readonly unit?: string;
}

/** The entries of rows that need have no outcome. */
export function readEntries(table: ColumnTable, name: string, timekeeping: Timekeeping): Float64Array {
  const column = table.column(name);
  const isOnCalendar = timekeeping.outcome.start !== undefined;
  return checkedEntries(column, readOnClock(table, column, timekeeping, isOnCalendar), isOnCalendar);
}

/** `given` is a column, or one value for all. Either holds a time since the start, or a date if the fit's did. */
export function readSurvived(
  table: ColumnTable,
  given: string | number,
  timekeeping: Timekeeping,
): Float64Array {
  const isValue =
    typeof given === "number" || (!table.has(given) && (looksLikeDate(given) || /^[\d.]+$/.test(given)));
  const column = isValue ? constantColumn(given, table.length) : table.column(given);
  const { start, subject } = timekeeping.outcome;
  const { isText } = column.numbers();
  const isDated = isText.some((is, row) => is && looksLikeDate(column.cell(row)));
  if (isDated && (start === undefined || subject !== undefined)) {
    throw new TcsurvError(
      "bad-value",
      `${quoted(column.name)} holds dates, but this model counts time since ${subject === undefined ? "each case began" : "each history began"}. Give that time as \`survived\`.`,
    );
  }
  const survived = readOnClock(table, column, timekeeping, isDated);
  const remedy = isDated
    ? "It must be a date, no earlier than the row's start."
    : "It must be 0 or more, and 0 for a new case.";
  refuseCells(column, (row) => !(survived[row] >= 0), `The time survived is not valid. ${remedy}`);
  return survived;
}

function constantColumn(survived: string | number, length: number): Column {
  const rows = new Int32Array(length);
  const [column] = tableOf([{ survived }]).select(rows).columns;
  return { ...column, locate: () => "the option `survived`" };
}

function readOnClock(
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
  if (!fitted || !found || fitted === found) return;
  throw new TcsurvError(
    "bad-value",
    `The model's times are in ${fitted}, but those of these rows are in ${found}. Give them in ${fitted} too.`,
  );
}
