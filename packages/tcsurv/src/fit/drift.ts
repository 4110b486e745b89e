import type { CoverageEstimate } from "@tcsurv/calibration";
import { featureMatrix, type Warning } from "@tcsurv/core";
import { weightedRows } from "@tcsurv/core/data";
import { dot, normalQuantile, sum } from "@tcsurv/core/numerics";
import { isDoubt, percent, selectCases } from "@tcsurv/core/support";
import { type Dataset, dateText, inYears, originColumnOf, yearLength } from "@tcsurv/dataset/internal";
import { hazardRatiosOf } from "@tcsurv/describe/internal";
import type { Drift } from "@tcsurv/report";
import { changeWords, fixed } from "@tcsurv/report/internal";
import type { CheckedRows } from "./checked-rows.ts";
import { periodsOf } from "./experience.ts";
import type { FitSettings } from "./options.ts";

/** The chances of a false alarm from the steady trend, to either side, and from the latest period. */
const [trendLevel, latestLevel] = [0.01, 0.002];

/** For a dated file: whether the hazard has moved with the calendar, and whether that would break the promise. */
export function driftOf(
  { cases, data, risks, byPeriod }: CheckedRows,
  { blueprint, origins, cases: all }: Dataset,
  { estimate }: CoverageEstimate,
  { promise: { alpha }, interval, features: { trend } }: FitSettings,
): { drift?: Drift; warnings: Warning[] } {
  const { unit } = blueprint;
  const year = byPeriod && yearLength(unit, byPeriod.starts[0]);
  if (!byPeriod || !year || !origins) return { warnings: [] };
  const { starts, ends } = byPeriod;
  // Beside each row's held-out risk, so that a change in who the cases are is no drift.
  const features = featureMatrix(
    Array.from(cases, (i, row) => [
      origins[all.rows[i]] / year,
      Math.log(1e-6 - Math.log1p(-Math.min(risks[row], 1 - 1e-6))),
    ]),
  );
  // On the clock of age, or the young among late entrants would pass for a drift.
  const { time, entry } = selectCases(all.data, cases);
  const steady = hazardRatiosOf(
    { ...weightedRows({ ...data, time, entry, features }), isRobust: true },
    [{ column: "date" }, { column: "risk" }],
    [],
  ).find(({ column }) => column === "date");
  if (!steady) return { warnings: [] };
  const length = ends[1] - ends[0];
  const periods = periodsOf(byPeriod).map(({ end, seen, expected, variance }) => ({
    ...{
      from: dateText(unit ? end - length : Number((end - length).toFixed(1)), unit),
      year: inYears(end - length / 2, unit),
    },
    ...{ seen, expected, standardError: Math.sqrt(variance) },
  }));
  const drift = { ratio: steady.estimate, lower: steady.lower, upper: steady.upper, periods };

  const coverageIf = (ratio: number): number => Math.min(1 - alpha / 2, estimate) ** ratio;
  const columns = [originColumnOf(blueprint) as string];
  const warnings: Warning[] = [];
  if (steady.p < 2 * trendLevel && !trend) {
    const yearsOn = 1 + (ends[ends.length - 1] - dot(starts, data.weights) / sum(data.weights)) / year;
    const ahead = steady.estimate ** yearsOn;
    const seen = `The hazard drifts with the calendar: it ${changeWords(steady.estimate)} a year (95% limits of the ratio ${fixed(steady.lower, 2)} to ${fixed(steady.upper, 2)}).`;
    const particulars = { columns, remedies: [{ trend: true }] };
    if (coverageIf(interval ? Math.max(ahead, 1 / ahead) : ahead) < 1 - alpha) {
      const harm = interval
        ? "intervals would be misplaced"
        : `bounds would hold for about ${percent(coverageIf(ahead), 0)}`;
      warnings.push({
        code: "calendar-drift",
        ...particulars,
        message: `${seen} If that goes on, then for cases that begin a year from now the ${harm}. To allow for it, give \`trend\`.`,
      });
    } else if (ahead < 0.8)
      warnings.push({
        code: "safe-drift",
        ...particulars,
        message: `${seen} That is the safe direction: new cases should last longer than their bounds say. For later ones, give \`trend\`.`,
      });
  }
  const latest = periods[periods.length - 1];
  const isRaised =
    latest.seen - latest.expected > -normalQuantile(latestLevel) * latest.standardError &&
    coverageIf(latest.seen / latest.expected) < 1 - alpha;
  if (!isRaised || warnings.some(isDoubt)) return { drift, warnings };
  const message = `The hazard has lately risen: since ${latest.from} there were ${fixed(latest.seen / latest.expected, 2)} times as many events as the curves expect. If that lasts, the bounds would hold for about ${percent(coverageIf(latest.seen / latest.expected), 0)}. To learn from that period alone, give \`entry\` ${latest.from}, and keep the rows that were still running then.`;
  return { drift, warnings: [{ code: "calendar-drift", columns, message }] };
}
