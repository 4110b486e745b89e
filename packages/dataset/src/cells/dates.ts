import { type Cell, keyOf } from "./cells.ts";
import { wordsOf } from "./words.ts";

/** Which comes first in a date such as 03/04/2020. */
export type DateOrder = "dmy" | "mdy";

/** A date read both ways, in milliseconds since 1970. NaN where that order gives no real date. */
export interface DateReading extends Record<DateOrder, number> {
  readonly hasShortYear: boolean;
}

/** In English, German, French, Spanish, Italian, Portuguese and Dutch. */
const months = [
  "january januar janner janvier enero gennaio janeiro januari",
  "february februar fevrier febrero febbraio fevereiro februari",
  "march marz mrz mars marzo marco maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aout agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dicembre dezembro",
].map((names) => names.split(" "));
const clockPattern =
  /[t :,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$/;
const yearFirst = /^(?<year>\d{4})[-/.年] ?(?<month>\d\d?)[-/.月] ?(?<day>\d\d?)[.日]?$/;
const packed = /^(?<year>(?:18|19|20)\d\d)(?<month>\d\d)(?<day>\d\d)$/;
const packedWithClock = /^((?:19|20)\d{6})t?([0-2]\d)([0-5]\d)([0-5]\d|)z?$/;
const eitherOrder = /^(?<day>\d\d?)[-/.] ?(?<month>\d\d?)[-/.] ?(?<year>\d{4}|\d\d)$/;
const dayThenName = /^(?<day>\d\d?)[-/. ]*(?:de )?(?<month>\p{L}{3,10})[-/., ]*(?:de )?(?<year>\d{4}|\d\d)$/u;
const nameThenDay = /^(?<month>[a-z]{3,9})[-/. ]+(?<day>\d\d?)[-/., ]+(?<year>\d{4}|\d\d)$/;

export function readDate(cell: Cell): DateReading | undefined {
  const key = keyOf(cell).replace(packedWithClock, "$1 $2:$3:$4").replace(/:$/, "");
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
  const month = monthNumber(parts.month);
  const day = Number(parts.day);
  const sinceMidnight = clock ? millisecondsOf(clock) : 0;
  const dmy = midnightOf(year, month, day) + sinceMidnight;
  const mdy = pattern === eitherOrder ? midnightOf(year, day, month) + sinceMidnight : dmy;
  return Number.isNaN(dmy) && Number.isNaN(mdy) ? undefined : { dmy, mdy, hasShortYear };
}

const yearThenMonth = /^(?<year>(?:18|19|20|21)\d\d)(?:[-/m年](?=\d\d?月?$)|(?=\d\d$))(?<month>\d\d?)月?$/;
const monthThenYear = /^(?<month>\d\d?(?=[-/])|\p{L}{3,10})[-/., ]*(?<year>(?:18|19|20|21)\d\d)$/u;

/** A month with no day, such as 202105, 2021-05, 05/2021 or May 2021, in months since the year 0. NaN if it is none. */
export function readMonth(cell: Cell): number {
  const key = keyOf(cell);
  const parts = (yearThenMonth.exec(key) ?? monthThenYear.exec(key))?.groups;
  const month = parts ? monthNumber(parts.month) : 0;
  return parts && month >= 1 && month <= 12 ? 12 * Number(parts.year) + month - 1 : Number.NaN;
}

/** 0 unless the text is a number, or starts the name of just one month. */
function monthNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  const [word] = wordsOf(text);
  const found = [...months.keys()].filter((k) => months[k].some((name) => name.startsWith(word)));
  return found.length === 1 ? found[0] + 1 : 0;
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
