import { type Cell, keyOf } from "./cells.ts";

/** Which comes first in a date such as 03/04/2020. */
export type DateOrder = "dmy" | "mdy";

/** A date read both ways, in milliseconds since 1970. NaN where that order gives no real date. */
export interface DateReading extends Record<DateOrder, number> {
  readonly hasShortYear: boolean;
}

const months = [
  "january",
  "february",
  "march",
  "april",
  "may",
  "june",
  "july",
  "august",
  "september",
  "october",
  "november",
  "december",
];
const clockPattern =
  /[t :,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$/;
const yearFirst = /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/;
const packed = /^(?<year>(?:18|19|20)\d\d)(?<month>\d\d)(?<day>\d\d)$/;
const eitherOrder = /^(?<day>\d\d?)[-/.] ?(?<month>\d\d?)[-/.] ?(?<year>\d{4}|\d\d)$/;
const dayThenName = /^(?<day>\d\d?)[-/. ]*(?<month>[a-z]{3,9})[-/., ]*(?<year>\d{4}|\d\d)$/;
const nameThenDay = /^(?<month>[a-z]{3,9})[-/. ]+(?<day>\d\d?)[-/., ]+(?<year>\d{4}|\d\d)$/;

export function readDate(cell: Cell): DateReading | undefined {
  const key = keyOf(cell);
  if (key.length > 60) return undefined;
  // SAS joins the clock on with a colon, so it is looked for after the shortest possible date.
  const clock = clockPattern.exec(key.slice(6));
  const date = clock ? key.slice(0, 6 + clock.index) : key;
  const pattern = [yearFirst, eitherOrder, dayThenName, nameThenDay, packed].find((candidate) =>
    candidate.test(date),
  );
  const parts = pattern?.exec(date)?.groups;
  if (!parts) return undefined;

  const hasShortYear = parts.year.length === 2;
  const year = Number(parts.year) + (hasShortYear ? (Number(parts.year) < 69 ? 2000 : 1900) : 0);
  const month = Number(parts.month) || months.findIndex((name) => name.startsWith(parts.month)) + 1;
  const day = Number(parts.day);
  const sinceMidnight = clock ? millisecondsOf(clock) : 0;
  const dmy = midnightOf(year, month, day) + sinceMidnight;
  const mdy = pattern === eitherOrder ? midnightOf(year, day, month) + sinceMidnight : dmy;
  return Number.isNaN(dmy) && Number.isNaN(mdy) ? undefined : { dmy, mdy, hasShortYear };
}

function midnightOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 ? date.getTime() : Number.NaN;
}

function millisecondsOf([
  ,
  hours,
  minutes,
  seconds = "0",
  half,
  sign,
  zoneHours = "0",
  zoneMinutes = "0",
]: RegExpExecArray): number {
  const hour = half ? (Number(hours) % 12) + (half === "pm" ? 12 : 0) : Number(hours);
  if (hour > 24 || Number(minutes) > 59) return Number.NaN;
  const zone = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return 1000 * (60 * (60 * hour + Number(minutes) - zone) + Number(seconds));
}

export function looksLikeDate(cell: Cell): boolean {
  return readDate(cell) !== undefined;
}
