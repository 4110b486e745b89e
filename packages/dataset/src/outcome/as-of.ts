import { TcsurvError } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { selectCells } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import type { Events } from "./event-codes.ts";
import type { Timing } from "./follow-up.ts";
import type { OutcomeOptions } from "./options.ts";
import { repeatsStart, subjectsIn } from "./spans.ts";

/** What the rows say, before it is put together. */
export interface Recorded {
  readonly table: ColumnTable;
  readonly timing: Timing;
  readonly events: Events;
  /** For a life table. */
  readonly counts?: Float64Array;
}

/** The file as it stood on the date `asOf`, if one is given. */
export function asItStood(recorded: Recorded, { subject, visit }: OutcomeOptions): Recorded {
  const { start, end, entry, visit: visits, asOf } = recorded.timing.at;
  if (!asOf || !start) return recorded;
  const [date] = asOf;
  // A snapshot that was taken later did not exist yet. An interval had begun, and is cut short.
  const areSnapshots =
    subject !== undefined &&
    visit === undefined &&
    repeatsStart(subjectsIn(recorded.table.column(subject)), start);
  const isLater = (row: number): boolean =>
    [start, entry, visits].some((at) => at && at[row] >= date) || (areSnapshots && end[row] > date);
  const rows = range(end.length).filter((row) => !isLater(row));
  if (rows.length === 0)
    throw new TcsurvError("too-few-rows", "No case had begun by `asOf`. Give a later date.");

  const { table, timing, events, counts } = recorded;
  const known = (role: keyof Timing["at"]): Float64Array | undefined =>
    timing.at[role] && gather(timing.at[role], rows);
  const cut = (role: keyof Timing["at"]): Float64Array | undefined =>
    known(role)?.map((at) => Math.min(at, date));
  const untilThen = <Marks extends Float64Array | Uint8Array>(marks: Marks, later: number): Marks =>
    gather(marks, rows).map((mark, i) => (end[rows[i]] > date ? later : mark)) as Marks;
  const at = {
    ...{ start: known("start"), entry: known("entry"), visit: known("visit") },
    ...{ end: cut("end") as Float64Array, lastSeen: cut("lastSeen"), censoringTime: cut("censoringTime") },
    lastWell:
      timing.at.lastWell &&
      untilThen(timing.at.lastWell, Number.NaN).map((well) => (well > date ? Number.NaN : well)),
    studyEnd: Float64Array.of(Math.min(date, timing.at.studyEnd?.[0] ?? date)),
    asOf,
  };
  const columns = Object.entries(timing.columns).map(([role, column]) => [
    role,
    column.length === end.length ? selectCells(column, rows) : column,
  ]);
  return {
    table: table.select(rows),
    timing: { ...timing, at, columns: Object.fromEntries(columns), open: [] },
    events: {
      ...events,
      values: untilThen(events.values, 0),
      competed: events.competed && untilThen(events.competed, 0),
    },
    counts: counts && gather(counts, rows),
  };
}
