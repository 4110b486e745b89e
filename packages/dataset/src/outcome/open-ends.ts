import type { Remedy, Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import { type Cell, isFilled, keyOf } from "../cells/cells.ts";
import { readDate } from "../cells/dates.ts";
import { vocabulary, wordsOf } from "../cells/words.ts";
import { type Column, refuseCells, rowsWhere } from "../table/column.ts";

// Systems that cannot store "no end yet" write something else there.

const year = 365.25 * 86_400_000;
const words = vocabulary(
  "present ongoing current active open now today never inf infinity heute offen laufend actuel presente actual",
);
/** Where calendars of common software begin. */
const origins = [
  "1753-01-01",
  "1800-01-01",
  "1899-12-30",
  "1899-12-31",
  "1900-01-01",
  "1901-01-01",
  "1904-01-01",
  "1960-01-01",
  "1970-01-01",
].map(Date.parse);

function timeOf(cell: Cell): number | undefined {
  const date = readDate(cell);
  return date && (Number.isNaN(date.dmy) ? date.mdy : date.dmy);
}

/** Whether a cell can only mean "not yet", whatever the other cells are. */
export function isOpenEnd(cell: Cell): boolean {
  const key = keyOf(cell);
  if (key === "") return false;
  if (/^(-1|-9+|[0\-/.]*0|[9\-/.]*9999(12(31)?)?|2958465)$/.test(key) || words.has(wordsOf(key).join("")))
    return true;
  // Years that are no real date's. They are looked for in the text, since some are beyond what can be parsed.
  return (
    (/^(\d\d?[-/.]\d\d?[-/.])?(000[01]|29\d\d|[3-9]\d{3})([-/]\d\d([-/]\d\d)?)?([ t].*)?$/.test(key) &&
      /[-/.]/.test(key)) ||
    (timeOf(cell) ?? 0) > Date.UTC(2900, 0)
  );
}

/** The rows whose end is a stand-in: by its text, or by lying far outside every real date. */
export function openDates(column: Column, ends: Float64Array, starts: Float64Array): number[] {
  const byText = Uint8Array.from(ends, (end, row) =>
    Number(!(end > 0 && end < Date.UTC(2100, 0)) && isOpenEnd(column.cell(row))),
  );
  const tally = new Map<number, number>();
  ends.forEach((end, row) => {
    if (!byText[row] && !Number.isNaN(end)) tally.set(end, (tally.get(end) ?? 0) + 1);
  });
  const known = starts.filter((start) => !Number.isNaN(start)).sort();
  const first = known[0];
  const last = known[known.length - 1];
  const latest = [...tally.keys()].sort((a, b) => b - a);
  const standIns = new Set(
    latest.filter(
      (end) => end < first && (origins.includes(end) || (Number(tally.get(end)) > 2 && end < first - year)),
    ),
  );
  // A common end of follow-up is shared too, but it is not years after everything else and still to come.
  latest.slice(0, 3).forEach((end, k) => {
    const gap = end - Math.max(last, latest[k + 1] ?? last);
    const isShared = Number(tally.get(end)) > 2 || gap > 25 * year;
    if (isShared && gap > year && end > Date.now() + year)
      for (const later of latest.slice(0, k + 1)) standIns.add(later);
  });
  return rowsWhere(ends.length, (row) => byText[row] || standIns.has(ends[row]));
}

/** The `unread` ends are open if one word, in any language, stands for every end that is missing. Otherwise they are refused. */
export function wordForNoEnd(column: Column, unread: readonly number[], advice: string): Warning {
  const word = String(column.cell(unread[0])).trim();
  const isOneWord =
    /^\p{L}[\p{L}\p{M} .'’-]*$/u.test(word) && unread.every((row) => keyOf(column.cell(row)) === keyOf(word));
  const isUnread = new Set(unread);
  if (!isOneWord) refuseCells(column, (row) => isUnread.has(row), advice);
  const hasBlanks = rowsWhere(column.length, (row) => !isFilled(column.cell(row))).length > 0;
  if (hasBlanks || unread.length < Math.min(3, column.length))
    refuseCells(
      column,
      (row) => isUnread.has(row),
      `${advice} If it means that there is no end yet, list it in \`missing\`.`,
      [{ missing: [word] }],
    );
  return {
    code: "event-coding",
    columns: [column.name],
    values: [word],
    message: `Column ${quoted(column.name)} has ${quoted(word)} in place of an end for ${counted(unread.length, "row")}. That was taken to mean that there is no end yet.`,
  };
}

const earliestReal = (dates: Float64Array): number =>
  dates.reduce((least, date) => (origins.includes(date) || !(date < least) ? least : date), Infinity);

/** The cells that stand for "never" in a column of dates that has no role. */
export function standInsOf(column: Column): Cell[] {
  const dates = Float64Array.from(
    { length: column.length },
    (_, row) => timeOf(column.cell(row)) ?? Number.NaN,
  );
  return [...new Set(openDates(column, dates, Float64Array.of(earliestReal(dates))).map(column.cell))];
}

export function refuseStandInStarts(column: Column, starts: Float64Array): void {
  const real = earliestReal(starts);
  refuseCells(
    column,
    (row) => real < Infinity && starts[row] < real - 15 * year,
    `That is long before every other ${quoted(column.name)}, and looks like a stand-in for an unknown date. Correct it, or list it in \`missing\`.`,
  );
}

export const howToClose =
  "If they have not had the event yet, say when follow-up stopped with `studyEnd`, or name a column of when each was last seen with `lastSeen`.";
export const waysToClose: readonly Remedy[] = [{ studyEnd: null }, { lastSeen: null }];
