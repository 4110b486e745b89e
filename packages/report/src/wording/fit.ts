import {
  counted,
  digitsSupported,
  digitsToTellApart,
  greatest,
  least,
  lowerBoundText,
  percent,
  quoted,
  rounded,
  shortened,
  timeText,
  withCommas,
} from "@tcsurv/core/support";
import { inNaturalOrder, inUnit, keyOf, unitOf, yearLength } from "@tcsurv/dataset/internal";
import type { FitSummary, GroupSummary } from "../results.ts";
import { asCoverage, asLowerLimit, clockStart, eventWords, sizeWords } from "./figures.ts";
import { checkSentences } from "./promise.ts";

// What is said of a fit, in the terminal and in its report.

export function dataSentence(summary: FitSummary): string {
  const { rows, trainingRows, calibrationRows, columns, method } = summary;
  const calibrating = calibrationRows === rows ? "all" : withCommas(calibrationRows);
  const parts =
    method === "crossFit" && trainingRows === rows
      ? `all trained the curves, and ${calibrating} calibrated the bounds by cross-fitting`
      : `${withCommas(trainingRows)} trained the curves and ${calibrating} calibrated the bounds`;
  return `${sizeWords(summary)} and ${counted(columns.length, "feature")}; ${parts}.`;
}

/** The bounds' percentiles, counted from where each case stood. */
export const ahead = ({ bounds }: FitSummary): readonly number[] => bounds.remaining ?? bounds.percentiles;

export const boundDigits = (summary: FitSummary): number =>
  digitsToTellApart(ahead(summary), digitsSupported(summary));

const boundText = (bound: number, summary: FitSummary): string => lowerBoundText(bound, boundDigits(summary));

export function fitHeadline(summary: FitSummary): string {
  if (summary.doubts.length > 0) return "The promise is in doubt";
  const median = ahead(summary)[50];
  if (median === 0) return "Nothing can be promised for a typical case";
  return `A typical case should ${lastingWords(summary, median, clockStart(summary) !== undefined)}`;
}

/** Such as "stay event-free for at least 94 days". `isFromNow` if the case has survived some time already. */
export function lastingWords(
  summary: FitSummary,
  bound: number,
  isFromNow: boolean,
  digits: number = boundDigits(summary),
): string {
  const time = `at least ${inUnit(lowerBoundText(bound, digits), summary)}${isFromNow ? " longer" : ""}`;
  return summary.competing ? `go ${time} without ${eventWords(summary)}` : `stay event-free for ${time}`;
}

export function estimateSentence({ coverage, promise, groups }: FitSummary): string {
  if (groups) return "Each group has its own τ, and the confidence is each group's own.";
  if (coverage.tau === 0) return "No bound above 0 could be shown to keep the promise.";
  const limit = `at least ${asLowerLimit(coverage.limit)} with ${percent(1 - promise.beta)} confidence`;
  const choice = coverage.tau < 1e-9 ? "at the earliest time seen" : `τ = ${coverage.tau}`;
  return `Estimated coverage is ${percent(Math.min(1, coverage.estimate), 1)}, and ${limit} (${choice}).`;
}

function spreadSentence(summary: FitSummary): string {
  const [least, low, median, high, most] = [0, 25, 50, 75, 100].map((k) =>
    boundText(ahead(summary)[k], summary),
  );
  const start = clockStart(summary);
  const from = start ? `, counted from ${start}` : "";
  if (least === most) return `Every bound is ${inUnit(most, summary)}${from}.`;
  return `Bounds run from ${inUnit(`${least} to ${most}`, summary)}${from}. The median bound is ${median}, and half lie from ${low} to ${high}.`;
}

const unitSentences = (summary: FitSummary): string[] =>
  unitOf(summary) ? [] : ["The file does not name its unit of time: say it with `unit`."];

function limitsSentences({ bounds: { rows, limitedBy } }: FitSummary): string[] {
  const share = (limitedBy.censoring + limitedBy["follow-up"]) / rows;
  return share < 0.01
    ? []
    : [
        `For ${percent(share, 0)} of cases the bound stops early, where too few like them were still followed.`,
      ];
}

function reachSentences(summary: FitSummary): string[] {
  const { remainingLife = [], groups = [], outcome } = summary;
  const overall = remainingLife.findLast(({ remaining: [, median] }) => median > 0)?.survived;
  // A model that does not record its groups' reach could promise them too much.
  if (!overall || outcome.subject !== undefined || groups.some(({ reach }) => reach === undefined)) return [];
  const reaches = groups.length > 0 ? groups.map(({ reach = 0 }) => Math.min(reach, overall)) : [overall];
  const ends = [...new Set([least(reaches), greatest(reaches)].map((reach) => boundText(reach, summary)))];
  const time = `${inUnit(ends.join(" to "), summary)}${outcome.entry === undefined ? "" : " since entry"}`;
  const which = ends.length > 1 ? `, depending on its ${quoted(outcome.groups ?? "")}` : "";
  return [
    `A case that stays event-free can get a later bound, until it has been followed for about ${time}${which}.`,
  ];
}

function intervalSentences(summary: FitSummary): string[] {
  const { rows, withoutUpper, widths } = summary.bounds;
  if (withoutUpper === undefined) return [];
  if (!widths?.length)
    return [`None of these ${counted(rows, "row")} has an upper bound: follow-up is too short to show one.`];
  const width = `the median width is ${inUnit(timeText(widths[50], digitsSupported(summary)), summary)}`;
  if (withoutUpper === 0) return [`Every row has an upper bound, and ${width}.`];
  return [
    `For ${withCommas(withoutUpper)} of ${counted(rows, "row")}, follow-up is too short for an upper bound. For the rest, ${width}.`,
  ];
}

export function incidenceSentences(summary: FitSummary): string[] {
  const { incidence } = summary;
  if (!incidence) return [];
  const [time, event, competing] = [incidence.times, incidence.event, incidence.competing].map(
    (values) => values[values.length - 1],
  );
  return [
    `By ${inUnit(timeText(time), summary)}, the cumulative incidence is ${percent(event, 1)} for ${eventWords(summary)}, and ${percent(competing, 1)} for competing events.`,
  ];
}

/** Such as "rises by 12%". */
export function changeWords(ratio: number): string {
  return `${ratio > 1 ? "rises" : "falls"} by ${Number((100 * Math.abs(ratio - 1)).toPrecision(2))}%`;
}

function trendSentences({ trend, columns }: FitSummary): string[] {
  const dated = columns.at(-1);
  if (!trend || !dated) return [];
  const step =
    dated.kind !== "category" && (dated.dates || yearLength(undefined, dated.fill)) ? "year" : "unit";
  return [
    `The hazard ${changeWords(trend.ratio)} with each ${step} of ${quoted(trend.column)}. Later cases' bounds carry that on, which no data can check.`,
  ];
}

/** All that there is to say of the bounds themselves. */
export function boundSentences(summary: FitSummary): string[] {
  return [
    spreadSentence,
    unitSentences,
    limitsSentences,
    reachSentences,
    intervalSentences,
    checkSentences,
    trendSentences,
  ].flatMap((say) => say(summary));
}

/** Each group's own curve at one time, which is what to compare, and its bounds. */
export function groupCurveRows(summary: FitSummary): string[][] {
  const { groups = [], observed = [], outcome } = summary;
  const curves = new Map(observed.map(({ name, survival }) => [keyOf(name), survival]));
  const wellSeen = (observed[0]?.survival ?? []).filter((_, k) =>
    observed.every(({ survival }) => survival[k].atRisk >= 10),
  );
  const at = curves.has(groups[0].level) ? wellSeen[wellSeen.length >> 1]?.time : undefined;
  const chanceOf = (level: string): string => {
    const chance = curves.get(level)?.find(({ time }) => time === at)?.estimate;
    return typeof chance === "number" ? percent(chance, 0) : "–";
  };
  const lasting = summary.competing ? `without ${eventWords(summary)} at` : "event-free at";
  return [
    [
      shortened(outcome.groups ?? "group"),
      "rows",
      ...(at === undefined ? [] : [`${lasting} ${inUnit(rounded(at), summary)}`]),
      "median bound",
    ],
    ...namedGroups(summary).map(({ level, name, rows, medianBound }) => [
      shortened(name),
      withCommas(rows),
      ...(at === undefined ? [] : [chanceOf(level)]),
      medianBound === null ? "–" : inUnit(boundText(medianBound, summary), summary),
    ]),
  ];
}

export function namedGroups({ groups = [] }: FitSummary): (GroupSummary & { readonly name: string })[] {
  const byLevel = new Map(groups.map((group) => [group.level, { name: group.level, ...group }]));
  return inNaturalOrder(byLevel.keys()).flatMap((level) => byLevel.get(level) ?? []);
}

export function groupCoverageRows(summary: FitSummary): string[][] {
  return [
    [
      shortened(summary.outcome.groups ?? "group"),
      "τ",
      "coverage",
      `at least (${percent(1 - summary.promise.beta)})`,
    ],
    ...namedGroups(summary).map(({ name, tau, estimate, limit }) => [
      shortened(name),
      tau < 1e-9 ? "0" : String(tau),
      ...(tau > 0 ? [asCoverage(estimate), asLowerLimit(limit)] : ["–", "–"]),
    ]),
  ];
}

export const notCauses =
  "These describe the model, not causes: changing a value changes the prediction, but not necessarily the case.";
