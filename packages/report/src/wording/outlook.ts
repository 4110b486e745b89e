import { counted, listed, percent, quoted, rounded, shortened } from "@tcsurv/core/support";
import { conditionWords, endedWords, inUnit, type Timed } from "@tcsurv/dataset/internal";
import type { Backtest, BacktestCoverage, Forecast, ForecastTotal } from "../outlook.ts";
import { groupName } from "./figures.ts";

// The sentences and tables of a forecast and a back-test, which the terminal and the reports share.

type Counts = Omit<Forecast, "cases">;

const count = (value: number): string =>
  (value < 10 ? Number(value.toFixed(1)) : Math.round(value)).toLocaleString("en-US");
const rangeOf = ({ lower, upper }: ForecastTotal): string => `${count(lower)} to ${count(upper)}`;

export const periodWords = (time: number, timed: Timed): string => inUnit(rounded(time), timed);

export function forecastHeadline(forecast: Counts): string {
  const {
    asOf,
    running,
    totals: [first],
    promise,
  } = forecast;
  const cases = `${counted(running, "case")} running${asOf === undefined ? "" : ` on ${asOf}`}`;
  return `Of the ${cases}, expect about ${count(first.expected)} to have ${endedWords(forecast)} within ${periodWords(first.within, forecast)}: with ${percent(1 - promise.alpha)} chance, ${rangeOf(first)}.`;
}

export function forecastSentences({ ended, lost, totals, outcome }: Counts): string[] {
  const extrapolated = Math.max(
    ...totals.flatMap((total) => (total.group === undefined ? total.extrapolated : [])),
  );
  const sentences: [unknown, string][] = [
    [outcome.where, `Only rows with ${listed(conditionWords(outcome.where ?? {}))} are counted.`],
    [
      ended + lost,
      `Left out: ${listed([...(ended ? [`${counted(ended, "case")} that had already ended`] : []), ...(lost ? [`${counted(lost, "case")} no longer followed`] : [])])}.`,
    ],
    [outcome.weights, `Each event counts by its ${quoted(outcome.weights ?? "")}.`],
    [
      outcome.lastWell ?? outcome.checkedEvery,
      "These are the events that will be found at checks in that time.",
    ],
    [
      extrapolated > 0.01,
      `Up to ${percent(extrapolated, 0)} of the events expected are at ages that few of the fit's rows reached, where the last known hazard was carried on.`,
    ],
    [
      true,
      "This is a forecast and no promise: it rests on the model, and on the future being like the past. Cases that have yet to begin are not in it.",
    ],
  ];
  return sentences.flatMap(([applies, sentence]) => (applies ? sentence : []));
}

export function forecastRows(forecast: Counts): string[][] {
  const { totals, by, promise } = forecast;
  return [
    [shortened(by ?? ""), "running", "within", "expected", `${percent(1 - promise.alpha)} interval`],
    ...totals.map((total) => [
      total.group === undefined ? "all" : groupName(total.group),
      total.running.toLocaleString("en-US"),
      periodWords(total.within, forecast),
      count(total.expected),
      rangeOf(total),
    ]),
  ];
}

const verdictWords = {
  held: "It would have worked.",
  failed: "It would not have worked.",
  undecided: "The file cannot show whether it would have worked.",
};

export const backtestHeadline = ({ verdict }: Backtest): string => verdictWords[verdict];

export function backtestSentences({ verdict, reasons }: Backtest): string[] {
  const advice = {
    held: [],
    failed: [
      "If the hazard has been moving steadily, try `trend`. If it changed at some date, fit on the time since.",
    ],
    undecided: ["Earlier `cuts` leave more follow-up to judge by."],
  };
  return [...reasons, ...advice[verdict]];
}

export function backtestRows(backtest: Backtest): string[][] {
  const covered = (coverage: BacktestCoverage | null): string =>
    coverage
      ? `${percent(Math.max(0, Math.min(1, coverage.estimate)), 1)} of ${coverage.rows.toLocaleString("en-US")}`
      : "–";
  return [
    [
      "fitted as of",
      "new cases covered",
      "running covered",
      `forecast for ${periodWords(backtest.within, backtest)}`,
      "seen",
    ],
    ...backtest.cuts.map(({ date, newCases, running, forecast }) => [
      date,
      covered(newCases),
      covered(running),
      `${count(forecast.expected)} (${rangeOf(forecast)})`,
      count(forecast.seen),
    ]),
  ];
}
