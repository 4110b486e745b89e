import { percent, roundedDown } from "@tcsurv/core/support";
import { endedWords, inUnit } from "@tcsurv/dataset/internal";
import { figure, page, paragraph, section, table } from "../html.ts";
import type { Backtest, Forecast } from "../outlook.ts";
import { coverageListPlot } from "../plots/evaluation.ts";
import { backtestPlot, countPlot } from "../plots/outlook.ts";
import {
  backtestHeadline,
  backtestRows,
  backtestSentences,
  forecastHeadline,
  forecastRows,
  forecastSentences,
  periodWords,
} from "../wording/outlook.ts";

const mostListed = 20;

export function forecastPage(forecast: Forecast, nameOf: (row: number) => string, source?: string): string {
  const listed = forecast.cases.toSorted((a, b) => b.chances[0] - a.chances[0]).slice(0, mostListed);
  const header = [
    "case",
    "has lasted",
    ...forecast.within.map((time) => `within ${periodWords(time, forecast)}`),
    listed[0]?.date ? "should last until" : "should last to",
  ];
  const rows = listed.map(({ row, survived, chances, lowerBound, remaining, date }) => [
    nameOf(row),
    periodWords(survived, forecast),
    ...chances.map((chance) => percent(chance, 1)),
    remaining > 0 ? (date ?? inUnit(roundedDown(lowerBound), forecast)) : "–",
  ]);
  return page(
    { title: "tcsurv forecast", headline: forecastHeadline(forecast), source },
    forecast.warnings,
    section(
      "How many?",
      figure(
        (width) => countPlot(forecast, width),
        `The line is the number to expect by each time, and the band holds ${percent(1 - forecast.promise.alpha)} of counts.`,
      ),
      table(forecastRows(forecast)),
      paragraph(...forecastSentences(forecast)),
    ),
    rows.length > 0 &&
      section(
        "Which are most at risk?",
        paragraph(
          `Each one's chance to have ${endedWords(forecast)}, and its bound, which at least ${percent(1 - forecast.promise.alpha)} of running cases should reach. A dash is a case that is promised nothing more.`,
        ),
        table([header, ...rows]),
      ),
  );
}

export function backtestPage(backtest: Backtest, source?: string): string {
  const checks = backtest.cuts.flatMap(({ date, newCases, running }) => [
    ...(newCases ? [{ name: `${date}, new`, ...newCases }] : []),
    ...(running ? [{ name: `${date}, running`, ...running }] : []),
  ]);
  return page(
    { title: "tcsurv back-test", headline: backtestHeadline(backtest), source },
    backtest.warnings,
    paragraph(
      "A model was fitted on the file as it stood on each date, and judged by what happened next.",
      ...backtestSentences(backtest),
    ),
    section(
      "Were the forecasts right?",
      figure(
        (width) => backtestPlot(backtest, width),
        `Each blue bar is the forecast for the next ${periodWords(backtest.within, backtest)}, and the orange dot is what happened. About ${percent(backtest.promise.alpha)} of dots should miss their bar.`,
      ),
    ),
    section(
      "Did the bounds hold?",
      checks.length > 0 &&
        figure(
          (width) => coverageListPlot(checks, backtest.promise.alpha, width),
          "The share that reached their bound, with its 95% interval. Orange ones lie wholly below the dashed promise. Successive dates share their running cases.",
        ),
      table(backtestRows(backtest)),
    ),
  );
}
