import { TcsurvError } from "@tcsurv/core";
import { readCalendar } from "../outcome/calendar.ts";
import { eventsOf, withoutRunning } from "../outcome/event-sources.ts";
import { readTimes } from "../outcome/times.ts";
import { constantColumn } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { type Blueprint, originColumnOf } from "./blueprint.ts";

/** What rows that are to be predicted show of their own outcome. They need show none. */
export interface Endings {
  /** On any calendar, in the unit of time. A start is 0 if the times count from it, and an open end is NaN. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** 1 for the event, 2 for a competing one, and 0 for none. */
  readonly statuses: Uint8Array;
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

export function endingsOf(table: ColumnTable, blueprint: Blueprint): Endings | undefined {
  const { roles, layout, dateOrder } = blueprint;
  const origin = originColumnOf(blueprint);
  const name = roles.end ?? (roles.time as string);
  return ifReadable(() => {
    const end =
      table.has(name) || origin === undefined ? table.column(name) : constantColumn(name, "", table.length);
    const { readings, tick, marked } =
      origin === undefined ? readTimes([end]) : readCalendar([table.column(origin), end], dateOrder, []);
    const [ends, starts = new Float64Array(table.length)] = readings
      .map((dates) => dates.map((date) => date / tick))
      .reverse();
    // A life table has no cases, and in a file where all ended only a date can show that one has.
    const isShown =
      roles.event === "" ? layout.kind === "single" && origin !== undefined : table.has(roles.event);
    if (!isShown || layout.kind === "lifeTable")
      return { starts, ends, statuses: new Uint8Array(table.length) };
    const timing = { at: { end: ends }, columns: { end }, marked };
    const { values, competed } = eventsOf(table, timing, { ...roles, studyEnd: 0 }, layout, []);
    const statusOf = (event: number, row: number): number =>
      event === 1 && !Number.isNaN(ends[row]) ? 1 + (competed?.[row] ?? 0) : 0;
    return {
      starts,
      ends,
      statuses: Uint8Array.from(roles.event === "" ? withoutRunning(values, ends, 0) : values, statusOf),
    };
  });
}
