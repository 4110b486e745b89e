import { TcsurvError } from "@tcsurv/core";
import { keysOf } from "../table/column.ts";
import { constantColumn } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { readCalendar } from "./calendar.ts";
import type { Timekeeping } from "./entry.ts";
import type { Events } from "./event-codes.ts";
import { competingColumns, withCompetingColumn } from "./event-sources.ts";
import { readEvents } from "./events.ts";
import { isOpenEnd } from "./open-ends.ts";
import type { OutcomeOptions } from "./options.ts";
import { readTimes } from "./times.ts";

/** 1 for each row that shows the event, 2 for a competing one, and 0 for none. The table need not even have the event's column. */
export function endingsOf(table: ColumnTable, options: OutcomeOptions): Uint8Array {
  if (!table.has(options.event) || options.censoredCount !== undefined) return new Uint8Array(table.length);
  const column = table.column(options.event);
  const rivals = competingColumns(table, options);
  const isOpen = (key: string | null, row: number): boolean =>
    key === null || isOpenEnd(column.cell(row)) || /^[>≥]|\+$/.test(key);
  const own: Events = [options.end, options.time].includes(options.event)
    ? { values: Float64Array.from(keysOf(column), (key, row) => Number(!isOpen(key, row))), isYesOrNo: false }
    : readEvents(column, { ...options, studyEnd: 0 }, []);
  const { values, competed } = rivals.reduce(withCompetingColumn, own);
  return Uint8Array.from(values, (event, row) => (event === 1 ? 1 + (competed?.[row] ?? 0) : 0));
}

/** Predictions need no outcome, so one that cannot be read is no fault. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof TcsurvError) return undefined;
    throw error;
  }
}

/** Each row's own start and end, in the unit of time. A start is 0 if the times count from it, and an open end is NaN. */
export function ownSpans(
  table: ColumnTable,
  { time, start, end, dateOrder }: Timekeeping["outcome"],
): Float64Array[] {
  if (start === undefined)
    return [new Float64Array(table.length), readTimes([table.column(time as string)]).readings[0]];
  const last =
    end !== undefined && table.has(end) ? table.column(end) : constantColumn("end", "", table.length);
  const { readings, tick } = readCalendar([table.column(start), last], dateOrder, []);
  return readings.map((dates) => dates.map((date) => date / tick));
}

/** For each row that shows that it had ended by the time survived: when its event was, or Infinity if a competing one came first. NaN for the others. */
export function endedBy(
  file: ColumnTable,
  survived: Float64Array,
  options: OutcomeOptions,
): Float64Array | undefined {
  const table = file.withMissing(options.missing);
  return ifReadable(() => {
    const endings = endingsOf(table, options);
    if (!endings.some(Boolean)) return undefined;
    const [starts, ends] = ownSpans(table, options);
    // The rows of a history have a clock in common only if they are numbers. One with dates is left alone.
    const areIntervals =
      options.subject !== undefined && options.visit === undefined && options.start !== undefined;
    return survived.map((lasted, row) => {
      const time = ends[row] - (areIntervals ? 0 : starts[row]);
      return endings[row] && time <= lasted * (1 + 1e-9)
        ? endings[row] === 1
          ? time
          : Infinity
        : Number.NaN;
    });
  });
}
