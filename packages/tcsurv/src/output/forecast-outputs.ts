import { order, range } from "@tcsurv/core/numerics";
import type { Rows } from "@tcsurv/dataset";
import { type ColumnTable, tableOf } from "@tcsurv/dataset/internal";
import { forecastReport, type ReportOptions } from "@tcsurv/report";
import { type Forecasting, type ForecastOptions, forecastOf } from "../forecast/forecast.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { headerWith } from "./added-columns.ts";
import { asChance, asLowerBound, asTime } from "./digits.ts";
import type { OutputPart } from "./formats.ts";
import { rowNamer } from "./row-names.ts";

const partRows = 5000;
/** More than a report lists. */
const mostAtRisk = 100;

export interface ForecastOutputs {
  readonly forecast: Forecasting["forecast"];
  parts(): Generator<OutputPart>;
  report(options: ReportOptions): Promise<string>;
}

/** The counts, and the files that go with them, which never hold every case at once. */
export function forecastOutputs(model: TcsurvModel, rows: Rows, options: ForecastOptions): ForecastOutputs {
  const file = tableOf(rows);
  const forecasting = forecastOf(stateOf(model), file, options);
  const { forecast, risks, casesAt } = forecasting;
  return {
    forecast,
    parts: () => forecastParts(file, forecasting),
    report: (about) =>
      forecastReport(
        { ...forecast, cases: casesAt(order(risks).slice(-mostAtRisk)) },
        rowNamer(file, model.summary),
        about,
      ),
  };
}

/** Each running case's own columns, and then its forecast. */
function* forecastParts(file: ColumnTable, { forecast, size, casesAt }: Forecasting): Generator<OutputPart> {
  const hasDates = size > 0 && casesAt(range(1))[0].date !== undefined;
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
    const cases = casesAt(places.subarray(start, start + partRows));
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
