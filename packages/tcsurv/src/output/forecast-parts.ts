import { range } from "@tcsurv/core/numerics";
import type { ColumnTable } from "@tcsurv/dataset/internal";
import type { Forecasting } from "../forecast/forecast.ts";
import { headerWith } from "./added-columns.ts";
import { asChance, asLowerBound, asTime } from "./digits.ts";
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
        ...[asTime(survived), ...chances.map(asChance), ...[lowerBound, remaining].map(asLowerBound)],
        ...(date ? [date] : []),
        notes.join("; "),
      ]),
    };
  }
}
