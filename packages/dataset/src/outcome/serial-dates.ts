import { TcsurvError } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { readDate } from "../cells/dates.ts";
import { type Column, holdsDates } from "../table/column.ts";
import { dateText } from "./dated.ts";

/** A spreadsheet counts days from the end of 1899, and this is its number for the first of 1970. */
const serialOf1970 = 25_569;

/** Refuses an option that is a date beside starts that are a spreadsheet's numbers for dates, and gives its own number. */
export function refuseSerialDates(start: Column, end: Column, options: readonly [string, Column][]): void {
  const dated = options.filter(([, column]) => holdsDates(column));
  if (dated.length === 0) return;
  const { values, isText } = start.numbers();
  const known = values.filter((value) => !Number.isNaN(value));
  // From 1927 to 2064.
  if (isText.includes(1) || known.length === 0 || !known.every((value) => value >= 10_000 && value < 60_000))
    return;
  const serials = dated.map(([option, column]): [string, number | null] => {
    const { dmy = 0, mdy = 0 } = readDate(column.cell(0)) ?? {};
    const readings = [...new Set([dmy, mdy].filter((date) => !Number.isNaN(date)))];
    return [option, readings.length === 1 ? readings[0] / 86_400_000 + serialOf1970 : null];
  });
  const given = serials.map(([option, serial]) => `\`${option}\`${serial === null ? "" : ` ${serial}`}`);
  throw new TcsurvError(
    "ambiguous-date",
    `Columns ${quoted(start.name)} and ${quoted(end.name)} hold numbers that look like a spreadsheet's serial dates, in which ${known[0]} is ${dateText(known[0] - serialOf1970, "days")}. If that date is right, give ${listed(given)}, in the same numbers; times are then in days. Or format the columns as dates, and save the file again.`,
    { columns: [start.name, end.name], remedies: [Object.fromEntries(serials)] },
  );
}
