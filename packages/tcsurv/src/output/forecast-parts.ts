import { range } from "@tcsurv/core/numerics";
import type { ColumnTable } from "@tcsurv/dataset/internal";
import type { FitSummary } from "@tcsurv/report";
import type { Forecasting } from "../forecast/forecast.ts";
import { headerWith } from "./added-columns.ts";
import type { OutputPart } from "./typed-columns.ts";

const partRows = 5000;

/** Each running case's own columns, and then its forecast. */
export function* forecastParts(
  file: ColumnTable,
  { forecast, size, casesIn }: Forecasting,
): Generator<OutputPart> {
  const hasDates = size > 0 && casesIn(range(1))[0].date !== undefined;
  const added = [
    "survived",
    ...forecast.within.map((time) => `chance_${time}`),
    "lower_bound",
    "remaining",
    ...(hasDates ? ["lower_bound_date"] : []),
    "notes",
  ];
  const { header } = headerWith(file.names, added);
  const places = range(size);
  for (let start = 0; start === 0 || start < size; start += partRows) {
    const cases = casesIn(places.subarray(start, start + partRows));
    yield {
      table: file.select(Int32Array.from(cases, ({ row }) => row)),
      header,
      added: cases.map(({ survived, chances, lowerBound, remaining, date, notes }) => [
        ...[survived, ...chances.map((chance) => Number(chance.toPrecision(6))), lowerBound, remaining],
        ...(date ? [date] : []),
        notes.join("; "),
      ]),
    };
  }
}

/** Names a row by its identifier, if the fit found one, and otherwise by its place in the file. */
export function rowNamer(file: ColumnTable, { outcome, leftOut }: FitSummary): (row: number) => string {
  const name = [outcome.subject, leftOut.find(({ reason }) => reason === "identifier")?.name].find(
    (known) => known && file.has(known),
  );
  return name ? (row) => String(file.column(name).cell(row)) : file.columns[0].locate;
}
