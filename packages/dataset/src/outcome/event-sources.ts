import { TcsurvError, type Warning } from "@tcsurv/core";
import { groupRows, sum } from "@tcsurv/core/numerics";
import { counted, greatest, quoted } from "@tcsurv/core/support";
import { keyOf } from "../cells/cells.ts";
import { looksNumeric } from "../cells/numbers.ts";
import { type Column, keysOf, placesOf, refuseCells, rowsWhere } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { type Events, yesOrNo } from "./event-codes.ts";
import { readEvents } from "./events.ts";
import type { Layout } from "./layout.ts";
import type { OutcomeOptions } from "./options.ts";
import type { Timing } from "./timing.ts";

/** From a column of codes, from which rows have an end, or from `allEnded`; and from any columns of competing events. */
export function eventsOf(
  table: ColumnTable,
  timing: Pick<Timing, "at" | "columns" | "marked">,
  options: OutcomeOptions,
  layout: Layout,
  warnings: Warning[],
): Events {
  if (options.event === "")
    return { values: everyCaseEnded(table, timing.at.end, options, layout), isYesOrNo: false };
  const column = table.column(options.event);
  const competing = competingColumns(table, options);
  const codes = options.competing?.filter(
    (value) => !competing.some(({ name }) => keyOf(name) === keyOf(String(value))),
  );
  if (column === timing.columns.end && codes?.length)
    throw new TcsurvError(
      "bad-option",
      "`competing` needs `event` to be a column of codes, not the end. Name one.",
    );
  const events =
    column === timing.columns.end
      ? { values: eventsFromEnds(timing), isYesOrNo: false }
      : readEvents(column, { ...options, competing: codes }, warnings, { table, ends: timing.at.end });
  return competing.reduce(
    (sofar, competingColumn) => withCompetingColumn(sofar, competingColumn, warnings),
    events,
  );
}

/** On the last row of a subject's intervals or snapshots. Visits each have their subject's outcome. */
function everyCaseEnded(
  table: ColumnTable,
  end: Float64Array,
  { subject = "" }: OutcomeOptions,
  { kind }: Layout,
): Float64Array {
  if (kind !== "intervals" && kind !== "snapshots") return end.map(() => 1);
  const events = end.map(() => 0);
  for (const rows of groupRows(keysOf(table.column(subject))).values())
    events[rows.reduce((last, row) => (end[row] > end[last] || Number.isNaN(end[last]) ? row : last))] = 1;
  return events;
}

/**
 * In a later file, if every case of the fit had ended: a case with an end has too. But where no end is blank, a crowd that
 * reach the file's last date, or come within `slack` of it, are running.
 */
export function withoutRunning(events: Float64Array, ends: Float64Array, slack?: number): Float64Array {
  const ended = events.map((event, row) => (Number.isNaN(ends[row]) ? 0 : event));
  if (slack === undefined || sum(ended) < sum(events)) return ended;
  const edge = greatest(ends) - slack;
  const earlier = ended.map((event, row) => (ends[row] < edge ? event : 0));
  return sum(earlier) < 0.8 * sum(ended) ? earlier : ended;
}

function eventsFromEnds({ at, marked }: Pick<Timing, "at" | "marked">): Float64Array {
  const isMarked = new Set(marked);
  return marked.length > 0
    ? at.end.map((time, row) => (Number.isNaN(time) ? time : Number(!isMarked.has(row))))
    : at.end.map((time) => Number(!Number.isNaN(time)));
}

/** Those of the `competing` values that name a column, and are not codes of the event's. */
export function competingColumns(table: ColumnTable, { competing = [], event }: OutcomeOptions): Column[] {
  const names = competing.filter((value): value is string => typeof value === "string" && table.has(value));
  if (names.length === 0 || !table.has(event)) return [];
  const codes = new Set(keysOf(table.column(event)));
  return names
    .filter((name) => !codes.has(keyOf(name)) && !looksNumeric(name))
    .map((name) => table.column(name));
}

function withCompetingColumn(
  { values, competed, isYesOrNo }: Events,
  column: Column,
  warnings: Warning[],
): Events {
  const flags = keysOf(column).map((key) => (key === null ? 0 : yesOrNo(key)));
  refuseCells(
    column,
    (row) => flags[row] === undefined,
    "A column of competing events must hold yes and no, or 1 and 0.",
  );
  // A row's time is that of its event, if it had one, so a competing event can only have followed.
  const both = rowsWhere(flags.length, (row) => flags[row] && values[row] === 1 && !competed?.[row]);
  for (const row of both) flags[row] = 0;
  if (both.length > 0)
    warnings.push({
      code: "event-coding",
      columns: [column.name],
      message: `Both the event and ${quoted(column.name)} are marked in ${counted(both.length, "row")}: ${placesOf(both, column.locate)}. The time was taken to be the event's, so the event came first. If ${quoted(column.name)} came first, mark only that, and give its time.`,
    });
  return {
    values: values.map((event, row) => flags[row] || event),
    competed: Uint8Array.from(flags, (flag, row) => flag || (competed?.[row] ?? 0)),
    isYesOrNo,
  };
}
