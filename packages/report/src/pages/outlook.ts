import { percent } from "@tcsurv/core/support";
import { endedWords } from "@tcsurv/dataset/internal";
import { type Content, figure, page, paragraph, section, table } from "../html.ts";
import type { Backtest, Forecast } from "../outlook.ts";
import type { Outturn } from "../outturn.ts";
import { coverageListPlot } from "../plots/evaluation.ts";
import { countPlot, outturnPlot } from "../plots/outlook.ts";
import {
  backtestHeadline,
  backtestRows,
  backtestSentences,
  caseRows,
  datedCuts,
  forecastHeadline,
  forecastRows,
  forecastSentences,
} from "../wording/outlook.ts";

const mostListed = 20;

export function forecastPage(forecast: Forecast, nameOf: (row: number) => string, source?: string): string {
  const listed = forecast.cases.toSorted((a, b) => b.chances[0] - a.chances[0]).slice(0, mostListed);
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
    listed.length > 0 &&
      section(
        "Which are most at risk?",
        paragraph(
          `Each one's chance to have ${endedWords(forecast)}, and its bound, which at least ${percent(1 - forecast.promise.alpha)} of the cases at risk should reach. A dash is a case that is promised nothing more.`,
          "This list names cases: for a report that names none, set `top` to 0.",
        ),
        table(
          caseRows(
            forecast,
            listed.map((one) => ({ ...one, name: nameOf(one.row) })),
          ),
        ),
      ),
  );
}

export function backtestPage(backtest: Backtest, source?: string): string {
  return page(
    { title: "tcsurv back-test", headline: backtestHeadline(backtest), source },
    backtest.warnings,
    paragraph(
      "A model was fitted on the file as it stood on each date, and judged by what happened next.",
      ...backtestSentences(backtest),
    ),
    backtest.cuts.length > 0 &&
      outturnSections(datedCuts(backtest), backtestRows(backtest), backtest.promise.alpha),
  );
}

/** `rows` is the outturns' table. */
export function outturnSections(
  outturns: readonly (Outturn & { readonly name: string })[],
  rows: string[][],
  alpha: number,
): Content {
  const checks = outturns.flatMap(({ name, newCases, running }) => [
    ...(newCases ? [{ name: `${name}, new`, ...newCases }] : []),
    ...(running ? [{ name: `${name}, at risk`, ...running }] : []),
  ]);
  return [
    section(
      "Were the forecasts right?",
      figure(
        (width) => outturnPlot(outturns, width),
        `Each blue bar is the ${rows[0][3]}, and the orange dot is what happened. About ${percent(alpha)} of dots should miss their bar.`,
      ),
    ),
    section(
      "Did the bounds hold?",
      checks.length > 0 &&
        figure(
          (width) => coverageListPlot(checks, alpha, width),
          "The share that reached their bound, with its 95% interval. Orange ones lie wholly below the dashed promise. The same case can count in several lines.",
        ),
      table(rows),
    ),
  ];
}
