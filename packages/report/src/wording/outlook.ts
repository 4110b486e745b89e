import { sum } from "@tcsurv/core/numerics";
import {
  counted,
  listed,
  lowerBoundText,
  percent,
  quoted,
  rounded,
  shortened,
  withCommas,
} from "@tcsurv/core/support";
import { conditionWords, endedWords, inUnit, type Timed } from "@tcsurv/dataset/internal";
import type { Backtest, Forecast, ForecastCase } from "../outlook.ts";
import type { BacktestCoverage, ForecastTotal, Outturn } from "../outturn.ts";
import { groupName } from "./figures.ts";

// The sentences and tables of a forecast and a back-test, which the terminal and the reports share.

type Counts = Omit<Forecast, "cases">;

const count = (value: number): string =>
  withCommas(value < 10 ? Number(value.toFixed(1)) : Math.round(value));
const rangeOf = ({ lower, upper }: ForecastTotal): string => `${count(lower)} to ${count(upper)}`;

export const periodWords = (time: number, timed: Timed): string => inUnit(rounded(time), timed);

export function forecastHeadline(forecast: Counts): string {
  const {
    asOf,
    running,
    totals: [first],
    promise,
  } = forecast;
  const cases = `${counted(running, "case")} at risk${asOf === undefined ? "" : ` on ${asOf}`}`;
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
      `Left out: ${listed([...(ended ? [`${counted(ended, "case")} that had already had an event`] : []), ...(lost ? [`${counted(lost, "case")} no longer followed`] : [])])}.`,
    ],
    [outcome.weights, `Each event counts by its ${quoted(outcome.weights ?? "")}.`],
    [
      outcome.lastWell ?? outcome.checkedEvery,
      "These are the events that will be found at checks in that time.",
    ],
    [
      extrapolated > 0.01,
      `Up to ${percent(extrapolated, 0)} of the events expected are at ages that few of the fit's rows reached, where the hazard was carried on as it had been going.`,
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
    [shortened(by ?? ""), "at risk", "within", "expected", `${percent(1 - promise.alpha)} interval`],
    ...totals.map((total) => [
      total.group === undefined ? "all" : groupName(total.group),
      withCommas(total.running),
      periodWords(total.within, forecast),
      count(total.expected),
      rangeOf(total),
    ]),
  ];
}

export type NamedCase = ForecastCase & { readonly name: string };

export function caseRows(forecast: Counts, cases: readonly NamedCase[]): string[][] {
  return [
    [
      "case",
      "event-free for",
      ...forecast.within.map((time) => `within ${periodWords(time, forecast)}`),
      cases[0]?.date ? "bound (date)" : "bound",
    ],
    ...cases.map(({ name, survived, chances, lowerBound, remaining, date }) => [
      shortened(name),
      periodWords(survived, forecast),
      ...chances.map((chance) => percent(chance, 1)),
      remaining > 0 ? (date ?? inUnit(lowerBoundText(lowerBound, undefined, remaining), forecast)) : "–",
    ]),
  ];
}

const verdictWords = {
  held: "It would have worked.",
  failed: "It would not have worked.",
  undecided: "The file cannot show whether it would have worked.",
};

export const backtestHeadline = ({ verdict }: Backtest): string => verdictWords[verdict];

export function backtestSentences({ verdict, reasons, cuts }: Backtest): string[] {
  const advice = {
    held: [],
    failed: ["Fit the whole file: it names any change that the calendar shows, with the remedy that fits."],
    undecided: [
      cuts.length > 0 ? "More cases, or earlier `cuts`, leave more to judge by." : "Give later `cuts`.",
    ],
  };
  return [...reasons, ...topTenthSentences(cuts), ...advice[verdict]];
}

/** What a list of those most at risk would have caught. */
export function topTenthSentences(outturns: readonly Outturn[]): string[] {
  const ranked = outturns.filter(({ topTenth }) => topTenth !== undefined);
  if (ranked.length === 0) return [];
  const caught = sum(ranked.map(({ topTenth = 0, forecast }) => topTenth * forecast.seen));
  const share = caught / sum(ranked.map(({ forecast }) => forecast.seen));
  return [
    `Of the cases at risk, the top tenth by predicted risk held ${percent(share, 0)} of the events, where a random tenth would hold 10%.`,
  ];
}

/** With fewer, a share says less than the count. */
const fewestForShare = 30;

function coverageWords(coverage: BacktestCoverage | null): string {
  if (!coverage) return "–";
  const { rows, estimate, bracket } = coverage;
  return rows < fewestForShare
    ? `${Math.round(rows * (1 - bracket[1]))} of ${rows} fell short`
    : `${percent(Math.max(0, Math.min(1, estimate)), 1)} of ${withCommas(rows)}`;
}

/** `first` heads the column of the outturns' names. */
export function outturnRows(
  first: string,
  outturns: readonly (Outturn & { readonly name: string })[],
  period: string,
): string[][] {
  return [
    [first, "new cases covered", "at-risk cases covered", `forecast for ${period}`, "seen"],
    ...outturns.map(({ name, newCases, running, forecast }) => [
      shortened(name),
      coverageWords(newCases),
      coverageWords(running),
      `${count(forecast.expected)} (${rangeOf(forecast)})`,
      count(forecast.seen),
    ]),
  ];
}

export const datedCuts = ({ cuts }: Backtest): (Outturn & { readonly name: string })[] =>
  cuts.map((cut) => ({ ...cut, name: cut.date }));

export const backtestRows = (backtest: Backtest): string[][] =>
  outturnRows("fitted as of", datedCuts(backtest), periodWords(backtest.within, backtest));
