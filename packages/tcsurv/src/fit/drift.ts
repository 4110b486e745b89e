import { rowsNeeded, type Season } from "@tcsurv/calibration/internal";
import { featureMatrix, type Warning } from "@tcsurv/core";
import { selectColumns, selectFeatureRows } from "@tcsurv/core/data";
import { gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, chiSquareTail, selectCases } from "@tcsurv/core/support";
import { casesIn, type Dataset, dateText, inYears, lastRowsOf, yearLength } from "@tcsurv/dataset/internal";
import type { Fitted } from "@tcsurv/pipeline/internal";
import type { Drift } from "@tcsurv/report";
import { diagnosisOf } from "../calendar/diagnosis.ts";
import { type CalendarSeries, type Period, periodsOf, seriesOf } from "../calendar/series.ts";
import { type Shape, underShape } from "../calendar/shapes.ts";
import { faultInDates, isStraight, isTiltedBySeason } from "../calendar/trend-support.ts";
import { calendarWarnings, trendDoubt } from "../calendar/warnings.ts";
import type { CalibrationRows } from "./calibration-rows.ts";
import type { FitSettings } from "./options.ts";

export interface CalendarFindings {
  readonly drift?: Drift;
  readonly season?: Season;
  /** The variance of the hazard's logarithm between periods. */
  readonly betweenPeriods: number;
  readonly warnings: Warning[];
}

const mostFeatures = 100;

/** How the hazard has moved with the calendar, and what that means for the promise. `cases` have their features. */
export async function calendarFindings(
  calibrationRows: CalibrationRows,
  dataset: Dataset,
  cases: CaseData,
  { thresholds, trend }: Pick<Fitted, "thresholds" | "trend">,
  { promise, interval }: FitSettings,
): Promise<CalendarFindings> {
  const { blueprint, origins, table } = dataset;
  const { unit } = blueprint;
  const dates = trend && selectColumns(cases.features, [cases.features.columns - 1]).values;
  const givenFault = trend && dates && faultInDates(dates, cases.weights, Math.exp(trend.slope), trend.ahead);
  const rows = gather(dataset.cases.rows, calibrationRows.cases);
  const series =
    origins &&
    (await seriesOf(
      onAgeClock(calibrationRows, dataset, cases, rows, Boolean(trend)),
      gather(origins, rows),
      unit,
    ));
  if (!series) return { betweenPeriods: 0, warnings: givenFault ? [trendDoubt(givenFault)] : [] };

  const { byPeriod, dispersion, first, tick, steady } = series;
  const dateOf = (at: number): number => (first + at) * tick;
  const dateAt = (at: number): string => dateText(unit ? dateOf(at) : Number(dateOf(at).toFixed(2)), unit);
  const diagnosis = diagnosisOf(series);
  const years = gather(origins, dataset.cases.rows).map(
    (origin) => origin / (yearLength(unit, origins[0]) as number),
  );
  const isOffLine =
    !isStraight(series) ||
    diagnosis.kind === "missing-early" ||
    (diagnosis.kind === "late-reporting" && diagnosis.share >= 0.02);
  const warnings = calendarWarnings(diagnosis, {
    series,
    blueprint,
    table,
    alpha: promise.alpha,
    isInterval: Boolean(interval),
    coverage: thresholds[0].estimate,
    hasTrend: Boolean(trend),
    trendFault:
      (trend ? givenFault : faultInDates(years, cases.weights, steady.estimate, 1)) ??
      (isOffLine ? "the periods do not lie on a line" : undefined) ??
      (isTiltedBySeason(series) ? "a season tilts its slope" : undefined),
    dateAt,
    hasCasesFrom: (at) =>
      casesIn(
        dataset,
        lastRowsOf(dataset).filter((row) => origins[row] >= dateOf(at)),
      ) >=
      5 * rowsNeeded(promise),
  });
  // The series has weights with a mean of 1.
  const scale = sum(calibrationRows.data.weights) / calibrationRows.cases.length;
  const periods = periodsOf(byPeriod, dispersion).map(({ from, to, seen, expected }) => ({
    from: dateAt(from),
    year: inYears(dateOf((from + to) / 2), unit),
    seen: scale * seen,
    expected: scale * expected,
    standardError: scale * Math.sqrt(dispersion * expected),
  }));
  const line = series.shapes.find(({ kind }) => kind === "line") as Shape;
  return {
    drift: {
      ratio: steady.estimate,
      lower: steady.lower,
      upper: steady.upper,
      periods,
      shape: diagnosis.kind,
    },
    season: series.season,
    betweenPeriods: shockVariance(
      periodsOf(trend ? underShape(byPeriod, line) : byPeriod, dispersion),
      series,
    ),
    warnings,
  };
}

/** The calibration rows as they were recorded, with whatever says how much at risk each is. */
function onAgeClock(
  calibrationRows: CalibrationRows,
  { data }: Dataset,
  cases: CaseData,
  rows: Int32Array,
  hasTrend: boolean,
): CaseData {
  const { weights, counts } = calibrationRows.data;
  const columns = [...range(cases.features.columns - Number(hasTrend))];
  // A held-out risk goes by the entry and any trend too, and so would take up some of the calendar.
  const features =
    (data.entry || hasTrend) && columns.length <= mostFeatures
      ? selectColumns(selectFeatureRows(cases.features, calibrationRows.cases), columns)
      : featureMatrix(
          Array.from(calibrationRows.risks, (risk) => [
            Math.log(1e-6 - Math.log1p(-Math.min(risk, 1 - 1e-6))),
          ]),
        );
  return { ...selectCases(data, rows), weights, counts, features };
}

/** Shocks that hit all cases at once. Noise alone would widen every forecast, so they count only if they are clear. */
function shockVariance(periods: readonly Period[], { dispersion }: CalendarSeries): number {
  const statistic = sum(periods.map(({ seen, expected }) => (seen - expected) ** 2 / expected / dispersion));
  if (periods.length < 3 || chiSquareTail(statistic, periods.length - 1) > 0.02) return 0;
  return Math.max(
    0,
    sum(periods.map(({ seen, expected }) => (seen - expected) ** 2 - dispersion * expected)) /
      sum(periods.map(({ expected }) => expected ** 2)),
  );
}
