import { range } from "@tcsurv/core/numerics";
import type { Rows } from "@tcsurv/dataset";
import { type ColumnTable, tableOf } from "@tcsurv/dataset/internal";
import { type ForecastCase, forecastReport, type ReportOptions } from "@tcsurv/report";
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
  /** The cases that were asked for, each by its own name. */
  named(): (ForecastCase & { readonly name: string })[];
  parts(): Generator<OutputPart>;
  report(options: ReportOptions): Promise<string>;
}

/** The counts, and the files that go with them, which never hold every case at once. */
export function forecastOutputs(model: TcsurvModel, rows: Rows, options: ForecastOptions): ForecastOutputs {
  const file = tableOf(rows);
  const forecasting = forecastOf(stateOf(model), file, options);
  const { forecast, asked, ranking, casesAt } = forecasting;
  const nameOf = rowNamer(file, model.summary);
  return {
    forecast,
    named: () => casesAt(asked).map((one) => ({ name: nameOf(one.row), ...one })),
    parts: () => forecastParts(file, forecasting),
    report: (about) =>
      forecastReport(
        { ...forecast, cases: casesAt(ranking.subarray(0, Math.min(asked.length, mostAtRisk))) },
        nameOf,
        about,
      ),
  };
}

/** Each running case's own columns, and then its forecast. */
function* forecastParts(
  file: ColumnTable,
  { forecast, asked, ranking, casesAt }: Forecasting,
): Generator<OutputPart> {
  const hasDates = ranking.length > 0 && casesAt(range(1))[0].date !== undefined;
  const added = [
    "survived",
    ...forecast.within.map((time) => `chance_${time}`),
    "rank",
    "lower_bound",
    "remaining",
    ...(hasDates ? ["lower_bound_date"] : []),
    "limited_by",
    "notes",
  ];
  const { header } = headerWith(file.names, added);
  for (let start = 0; start === 0 || start < asked.length; start += partRows) {
    const cases = casesAt(asked.subarray(start, start + partRows));
    yield {
      table: file.select(Int32Array.from(cases, ({ row }) => row)),
      header,
      added: cases.map(
        ({ survived, chances, rank = 0, lowerBound, remaining, date, limitedBy = "", notes }) => [
          asTime(survived),
          ...chances.map(asChance),
          rank,
          ...[lowerBound, remaining].map(asLowerBound),
          ...(date ? [date] : []),
          limitedBy,
          notes.join("; "),
        ],
      ),
    };
  }
}
