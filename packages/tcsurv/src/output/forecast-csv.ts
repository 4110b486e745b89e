import { range } from "@tcsurv/core/numerics";
import { type ColumnTable, csvLine } from "@tcsurv/dataset/internal";
import type { FitSummary } from "@tcsurv/report";
import type { Forecasting } from "../forecast/forecast.ts";
import { headerWith } from "./added-columns.ts";

const partRows = 5000;

/** Each running case's own columns, and then its forecast. */
export function* forecastCsv(file: ColumnTable, { forecast, size, casesIn }: Forecasting): Generator<string> {
  const hasDates = size > 0 && casesIn(range(1))[0].date !== undefined;
  const added = [
    "survived",
    ...forecast.within.map((time) => `chance_${time}`),
    "lower_bound",
    "remaining",
    ...(hasDates ? ["lower_bound_date"] : []),
    "notes",
  ];
  yield csvLine(headerWith(file.names, added).header);
  const places = range(size);
  for (let start = 0; start < size; start += partRows) {
    const lines = casesIn(places.subarray(start, start + partRows)).map(
      ({ row, survived, chances, lowerBound, remaining, date, notes }) =>
        csvLine([
          ...file.columns.map(({ cell }) => cell(row)),
          survived,
          ...chances.map((chance) => Number(chance.toPrecision(6))),
          lowerBound,
          remaining,
          ...(date ? [date] : []),
          notes.join("; "),
        ]),
    );
    yield lines.join("");
  }
}

/** Names a row by its identifier, if the fit found one, and otherwise by its place in the file. */
export function rowNamer(file: ColumnTable, { outcome, leftOut }: FitSummary): (row: number) => string {
  const name = [outcome.subject, leftOut.find(({ reason }) => reason === "identifier")?.name].find(
    (known) => known && file.has(known),
  );
  return name ? (row) => String(file.column(name).cell(row)) : file.columns[0].locate;
}
