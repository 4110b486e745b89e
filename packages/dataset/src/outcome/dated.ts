import type { DateOrder } from "../cells/dates.ts";
import type { Column } from "../table/column.ts";
import { readDates } from "./calendar.ts";
import type { TimeScale } from "./time-scale.ts";

// A file's calendar, on which dates are counted in its unit of time.

const daysInYear = 365.25;
const perSecond: Readonly<Record<string, number>> = {
  seconds: 1,
  milliseconds: 1e3,
  microseconds: 1e6,
  nanoseconds: 1e9,
};

/** How many of the unit make a year. Undefined for plain numbers, unless they are themselves years. */
export function yearLength(unit: string | undefined, date: number): number | undefined {
  if (unit === undefined) return date > 1700 && date < 2200 ? 1 : undefined;
  return unit === "days"
    ? daysInYear
    : unit === "months"
      ? 12
      : perSecond[unit] * 86_400 * daysInYear || undefined;
}

/** A year in slots, which are months or days, with the length of one in the unit. Undefined for plain numbers. */
export function slotsOfYear(unit: string | undefined): { count: number; length: number } | undefined {
  if (unit === "months") return { count: 12, length: 1 };
  const year = unit && yearLength(unit, 0);
  return year ? { count: 365, length: Math.round(year / daysInYear) } : undefined;
}

/** How many of those slots have passed at a date. The 29th of February goes with the 28th. */
export function placeInYear(date: number, unit: string | undefined): number {
  if (unit === "months") return date % 12;
  const days = date / (slotsOfYear(unit)?.length ?? 1);
  const day = new Date(86_400_000 * Math.floor(days));
  const month = day.getUTCMonth();
  const inPlainYear = Date.UTC(1970, month, month === 1 ? Math.min(28, day.getUTCDate()) : day.getUTCDate());
  return inPlainYear / 86_400_000 + (days - Math.floor(days));
}

/** Such as 2021.5. A plain number stays as it is. */
export function inYears(date: number, unit: string | undefined): number {
  return unit === undefined ? date : date / (yearLength(unit, date) ?? 1) + (unit === "months" ? 0 : 1970);
}

/** As the file or an option could have it. It is never rounded up. */
export function dateText(date: number, unit: string | undefined): string {
  const whole = Math.floor(date + 1e-9);
  if (unit === "days") return new Date(86_400_000 * whole).toISOString().slice(0, 10);
  return unit === "months"
    ? `${Math.floor(whole / 12)}-${String((whole % 12) + 1).padStart(2, "0")}`
    : String(date);
}

/** With any time of day. */
export const exactDateText = (date: number, unit: string | undefined): string =>
  unit === "days" && !Number.isInteger(date)
    ? new Date(Math.round(86_400_000 * date)).toISOString()
    : dateText(date, unit);

/** A column's dates, with NaN for a gap. */
export function datesIn(
  column: Column,
  dateOrder: DateOrder | undefined,
): Pick<TimeScale, "unit" | "dateOrder"> & { readonly dates: Float64Array } {
  const { readings, tick, ...scale } = readDates([column], dateOrder);
  return { ...scale, dates: readings[0].map((date) => date / tick) };
}

/** The column with each date as a year, such as 2021.5. */
export function asYears(column: Column, dateOrder: DateOrder | undefined): Column {
  const { dates, unit } = datesIn(column, dateOrder);
  const values = dates.map((date) => inYears(date, unit));
  return { ...column, numbers: () => ({ values, isText: new Uint8Array(values.length) }) };
}
