import { TcsurvError } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import type { Events } from "../outcome/event-codes.ts";
import type { Layout } from "../outcome/layout.ts";
import type { Timing } from "../outcome/timing.ts";
import { selectCells } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";

/** What the rows say, before it is put together. */
export interface Recorded {
  readonly ids: Int32Array;
  readonly table: ColumnTable;
  readonly timing: Timing;
  readonly events: Events;
  /** For a life table. */
  readonly counts?: Float64Array;
}

/**
 * The file as it stood at the end of the date `asOf`. This comes before the rows are validated, so nothing later can
 * raise an error or a doubt.
 */
export function asItStood(recorded: Recorded, layout: Layout): Recorded {
  const { start, end, entry, visit, asOf } = recorded.timing.at;
  if (!asOf || !start) return recorded;
  const [date] = asOf;
  // A snapshot that was taken later did not exist yet. An interval had begun, and is cut short.
  const taken = layout.kind === "snapshots" ? end : visit;
  const isLater = (row: number): boolean => [start, entry, taken].some((at) => at && at[row] > date);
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
    start: known("start"),
    entry: known("entry"),
    visit: known("visit"),
    end: cut("end") as Float64Array,
    lastSeen: cut("lastSeen"),
    censoringTime: cut("censoringTime"),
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
    ids: gather(recorded.ids, rows),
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
