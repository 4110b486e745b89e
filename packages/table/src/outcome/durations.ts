import { TcsurvError, type Warning } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { isMissingNumber, keyOf } from "../cells/cells.ts";
import { type DateOrder, readDate } from "../cells/dates.ts";
import { type Column, refuseCells } from "../column.ts";

const dayLength = 86_400_000;

/** The days from `start` to each of `ends`, NaN where one is missing. Columns of plain numbers are subtracted as they are. */
export function daysFrom(
  start: Column,
  ends: readonly Column[],
  given: DateOrder | undefined,
  warnings: Warning[],
): Float64Array[] {
  const columns = [start, ...ends];
  const readings = columns.map((column) =>
    Array.from({ length: column.length }, (_, row) => readDate(column.cell(row))),
  );
  const isPresent = (column: Column, row: number): boolean => !isMissingNumber(keyOf(column.cell(row)));
  const areDates = readings.some((dates) => dates.some(Boolean));
  const order = given ?? settleOrder(columns, readings);

  const [starts, ...rest] = columns.map((column, j) => {
    const values = areDates
      ? Float64Array.from(readings[j], (date) => date?.[order] ?? Number.NaN)
      : column.numbers().values;
    const expected = `Write each as a date, such as 2020-03-31 or ${order === "dmy" ? "31/03/2020" : "03/31/2020"}.`;
    refuseCells(column, (row) => !Number.isFinite(values[row]) && isPresent(column, row), expected);
    return values;
  });
  if (readings.some((dates) => dates.some((date) => date?.hasShortYear))) {
    warnings.push({
      code: "short-years",
      message:
        "Two-digit years were taken to come last in each date, and to lie from 1969 to 2068. If not, write them in full.",
    });
  }
  return rest.map((values, j) => {
    refuseCells(
      ends[j],
      (row) => values[row] < starts[row],
      `That is before ${quoted(start.name)}. Correct the dates, or check \`dateOrder\`.`,
    );
    return values.map((value, row) => (value - starts[row]) / (areDates ? dayLength : 1));
  });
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
    );
  }
  return "dmy";
}
