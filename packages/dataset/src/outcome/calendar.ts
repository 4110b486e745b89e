import { TcsurvError, type Warning } from "@tcsurv/core";
import { greatest, least, quoted, withCommas } from "@tcsurv/core/support";
import { type Cell, isMissingNumber, keyOf } from "../cells/cells.ts";
import { type DateOrder, readDate, readMonth } from "../cells/dates.ts";
import type { TimeUnit } from "../cells/durations.ts";
import { type Column, refuseCells, rowsWhere } from "../table/column.ts";
import { constantColumn } from "../table/objects.ts";
import { settleCenturies } from "./centuries.ts";
import { isOpenEnd, openDates, refuseStandInStarts, wordForNoEnd } from "./open-ends.ts";
import type { TimeScale } from "./time-scale.ts";

const dayLength = 86_400_000;

const isPresent = (column: Column, row: number): boolean => !isMissingNumber(keyOf(column.cell(row)));

/** Days repeat, and are slow to read, so each is read once. Times of day do not, so only so many are remembered. */
function readEach<Reading>(column: Column, read: (cell: Cell) => Reading): Reading[] {
  const known = new Map<Cell, Reading>();
  return Array.from({ length: column.length }, (_, row) => {
    const cell = column.cell(row);
    if (known.has(cell)) return known.get(cell) as Reading;
    const reading = read(cell);
    if (known.size < 50_000) known.set(cell, reading);
    return reading;
  });
}

/** A start, and other columns on its calendar, of which none is an end. Only an end can hold a stand-in for "not yet". */
export function readDates(
  [start, ...others]: readonly Column[],
  given: DateOrder | undefined,
  latestStart?: Cell,
): TimeScale {
  const { readings, ...scale } = readCalendar(
    [start, constantColumn("end", "", start.length), ...others],
    given,
    [],
    latestStart,
  );
  return { ...scale, readings: readings.toSpliced(1, 1) };
}

/** The start, the end, and any other columns on their calendar: as dates, as months, or else as plain numbers. No start is after `latestStart`, or by default today. */
export function readCalendar(
  columns: readonly Column[],
  given: DateOrder | undefined,
  warnings: Warning[],
  latestStart: Cell = "",
): TimeScale {
  const [start, end] = columns;
  const dates = columns.map((column) => readEach(column, readDate));
  if (!dates.slice(0, 2).some((some) => some.some(Boolean)))
    return readMonths(columns, dates, warnings) ?? readNumbers(columns, warnings);

  // A stand-in such as 12/31/9999 is often not written as the real dates are, so it has no say in their order.
  const order =
    given ??
    settleOrder(
      columns,
      columns.map((column, j) =>
        readEach(column, isOpenEnd).map((isOpen, row) => (isOpen ? undefined : dates[j][row])),
      ),
    );
  const readings = dates.map((some) => Float64Array.from(some, (date) => date?.[order] ?? Number.NaN));
  if (dates.some((some) => some.some((date) => date?.hasShortYear))) {
    const today = readDate(latestStart)?.[order] ?? Date.now();
    warnings.push(settleCenturies(readings, (j, row) => dates[j][row]?.hasShortYear, today));
  }
  const open = openDates(end, readings[1], readings[0]);
  const expected = `Write each as a date, such as 2020-03-31 or ${order === "dmy" ? "31/03/2020" : "03/31/2020"}.`;
  const dateOrder = dates[0].some((date) => date && date.dmy !== date.mdy) ? order : undefined;
  const clock = validatedClock(
    columns,
    { readings, unit: "days", dateOrder, tick: dayLength, open, marked: [] },
    expected,
    warnings,
  );
  refuseStandInStarts(start, readings[0]);
  warnings.push(...zoneWarnings(columns, readings));
  return clock;
}

/** Blanks the open ends, and refuses any other cell that has no reading. */
function validatedClock(
  columns: readonly Column[],
  clock: TimeScale,
  remedy: string,
  warnings: Warning[],
): TimeScale {
  const known = new Set(clock.open);
  const isUnread = (j: number, row: number): boolean =>
    !Number.isFinite(clock.readings[j][row]) && isPresent(columns[j], row) && !(j === 1 && known.has(row));
  const worded = rowsWhere(columns[1].length, (row) => isUnread(1, row));
  refuseCells(columns[0], (row) => isUnread(0, row), remedy);
  if (worded.length > 0) warnings.push(wordForNoEnd(columns[1], worded, remedy));
  for (let j = 2; j < columns.length; j++) refuseCells(columns[j], (row) => isUnread(j, row), remedy);
  const open = [...clock.open, ...worded];
  for (const row of open) clock.readings[1][row] = Number.NaN;
  return { ...clock, open };
}

function readMonths(
  columns: readonly Column[],
  dates: ReturnType<typeof readDate>[][],
  warnings: Warning[],
): TimeScale | undefined {
  const [start, end] = columns;
  const monthOf = (time: number): number =>
    12 * new Date(time).getUTCFullYear() + new Date(time).getUTCMonth();
  const readings = columns.map((column, j) =>
    Float64Array.from(dates[j], (date, row) =>
      date && date.dmy === date.mdy ? monthOf(date.dmy) : readMonth(column.cell(row)),
    ),
  );
  const present = rowsWhere(start.length, (row) => isPresent(start, row));
  // Of other numbers in this range, one in eight would pass for a month.
  if (!(present.filter((row) => readings[0][row] > 0).length > 0.9 * present.length)) return undefined;
  const open = rowsWhere(end.length, (row) => isOpenEnd(end.cell(row)));
  return validatedClock(
    columns,
    { readings, unit: "months", tick: 1, open, marked: [] },
    "Write each as a month, such as 2020-03.",
    warnings,
  );
}

/** From 1985 to 2065, by the number of them in a second. */
const epochs: readonly [TimeUnit, number][] = [
  ["seconds", 1],
  ["milliseconds", 1e3],
  ["microseconds", 1e6],
  ["nanoseconds", 1e9],
];

export function epochOf(values: readonly number[] | Float64Array): readonly [TimeUnit, number] | undefined {
  return epochs.find(
    ([, per]) => values.length > 0 && values.every((value) => value > 4.7e8 * per && value < 3e9 * per),
  );
}

const timesOfDay = (dates: Float64Array): Float64Array =>
  dates.filter(Number.isFinite).map((date) => Math.abs(date % dayLength));

/** Summer time moves a midnight by an hour. */
const areZonedMidnights = (times: Float64Array): boolean =>
  times.length >= 5 && least(times) > 0 && greatest(times) - least(times) <= dayLength / 24;

/** Where the rows' `dates` have times of day, a day that is named without one runs to its end. */
export function toEndOfDay(day: number, named: Cell, dates: readonly Float64Array[]): number {
  const hasTimes = dates.map(timesOfDay).some((times) => greatest(times) > 0 && !areZonedMidnights(times));
  return hasTimes && day % dayLength === 0 && !/\d:\d/.test(String(named)) ? day + dayLength - 1 : day;
}

/** Midnights in another time zone, beside plain dates, make every time wrong by part of a day. */
function zoneWarnings(columns: readonly Column[], readings: readonly Float64Array[]): Warning[] {
  const [starts, ends] = readings.slice(0, 2).map(timesOfDay);
  const [plain, zoned] = greatest(starts) === 0 ? [0, ends] : [1, starts];
  if (!areZonedMidnights(zoned) || greatest([starts, ends][plain]) !== 0) return [];
  const name = columns[1 - plain].name;
  const other = columns[plain].name;
  const message = `Column ${quoted(name)} is always at about ${new Date(zoned[0]).toISOString().slice(11, 16)} UTC, and ${quoted(other)} has plain dates. If those are midnights in another time zone, every time is wrong by part of a day: export both as dates.`;
  return [{ code: "time-zone", message, columns: [name] }];
}

function readNumbers(columns: readonly Column[], warnings: Warning[]): TimeScale {
  const [start, end] = columns;
  const readings = columns.map((column) => column.numbers().values.slice());
  const starts = readings[0].filter((value) => !Number.isNaN(value));
  refusePackedDates(start, readings.slice(0, 2));
  const [unit, perSecond = 1] = epochOf(starts) ?? [];
  const isZeroASlip = areZerosSlips(readings[0], readings[1]);
  // A real end can be 0 or 9999 on a clock that starts near there.
  const isOpen = (row: number): boolean =>
    unit
      ? readings[1][row] <= 0 || readings[1][row] > 3e10 * perSecond || readings[1][row] === 2 ** 31 - 1
      : isOpenEnd(end.cell(row)) &&
        !(readings[1][row] >= readings[0][row] && readings[1][row] < Infinity) &&
        !(isZeroASlip && readings[1][row] === 0);
  if (unit) {
    warnings.push({
      code: "time-unit",
      message: `Column ${quoted(start.name)} looks like Unix time in ${unit}, so all times are in ${unit}: ${withCommas(86_400 * perSecond)} make 24 hours.`,
    });
  }
  const open = rowsWhere(
    end.length,
    (row) => isOpen(row) || (Number.isNaN(readings[1][row]) && isOpenEnd(end.cell(row))),
  );
  const remedy = "Write each as a date, such as 2020-03-31, or else every start and end as a number.";
  return validatedClock(columns, { readings, unit, tick: 1, open, marked: [] }, remedy, warnings);
}

/** An end of 0 before its start is no stand-in if as many other ends are early too, or if it is all but alone on a clock that begins at 0. */
function areZerosSlips(starts: Float64Array, ends: Float64Array): boolean {
  const early = ends.filter((end, row) => end >= 0 && end < starts[row]);
  const zeros = early.filter((end) => end === 0).length;
  return 2 * zeros <= early.length || (zeros <= 0.01 * ends.length && starts.includes(0));
}

/** Numbers that are parts of a date side by side, and so cannot be subtracted. Chance would not keep twenty in range. */
const packings: Readonly<Record<string, (value: number) => boolean>> = {
  "a year and a week": (value) => value > 190_000 && value < 210_000 && isPart(value % 100, 53),
  "a year and a quarter": (value) => value > 19_000 && value < 21_000 && isPart(value % 10, 4),
  "a year and its day": (value) => value > 1_900_000 && value < 2_100_000 && isPart(value % 1000, 366),
  "a year and a month": (value) =>
    value > 1900 && value < 2100 && isPart(Number(((value % 1) * 100).toFixed(6)), 12),
  "a year, a month and a day": (value) =>
    value > 10_000 &&
    value < 1e8 &&
    [value % 100, Math.floor(value / 1e6) || Math.floor(value / 1e4)].some((day) => isPart(day, 31)) &&
    isPart(Math.floor(value / (value < 1e6 ? 100 : 1e4)) % 100, 12),
};

const isPart = (value: number, most: number): boolean =>
  Number.isInteger(value) && value >= 1 && value <= most;

function refusePackedDates(start: Column, readings: readonly Float64Array[]): void {
  const distinct = [...new Set(readings.flatMap((values) => [...values.subarray(0, 1000)]))].filter(
    (value) => value > 0,
  );
  const [packing] =
    Object.entries(packings).find(([, fits]) => distinct.length >= 20 && distinct.every(fits)) ?? [];
  if (!packing) return;
  throw new TcsurvError(
    "ambiguous-date",
    `Column ${quoted(start.name)} has values such as ${distinct[0]}, which look like ${packing} and cannot be subtracted. Write them as dates, such as 2020-03-31 or 2020-03, or give \`time\`.`,
  );
}

/** One date that can be read only one way settles them all. */
function settleOrder(columns: readonly Column[], readings: ReturnType<typeof readDate>[][]): DateOrder {
  const example = (test: (dmy: number, mdy: number) => boolean): string | undefined => {
    for (const [j, dates] of readings.entries()) {
      const row = dates.findIndex((date) => date && test(date.dmy, date.mdy));
      if (row >= 0)
        return `${quoted(String(columns[j].cell(row)))} (column ${quoted(columns[j].name)}, ${columns[j].locate(row)})`;
    }
    return undefined;
  };
  const dayFirst = example((_, mdy) => Number.isNaN(mdy));
  const monthFirst = example((dmy) => Number.isNaN(dmy));
  if (dayFirst && monthFirst) {
    throw new TcsurvError(
      "ambiguous-date",
      `${dayFirst} has the day first, but ${monthFirst} has the month first. Write every date the same way.`,
    );
  }
  if (monthFirst) return "mdy";
  const either = dayFirst ? undefined : example((dmy, mdy) => dmy !== mdy);
  if (either) {
    throw new TcsurvError(
      "ambiguous-date",
      `${either} could have the day or the month first, and no other date settles it. Set \`dateOrder\` to dmy or mdy.`,
      { remedies: [{ dateOrder: "dmy" }, { dateOrder: "mdy" }] },
    );
  }
  return "dmy";
}
