import {
  counted,
  digitsSupported,
  digitsToTellApart,
  listed,
  percent,
  quoted,
  rounded,
  shortened,
  timeText,
  withCommas,
  withErrorText,
} from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import type { DataDescription, Estimate, GroupDescription, GroupTest, HazardRatio } from "@tcsurv/describe";
import { eventWords, groupName, pValue, pWords, timeUnit } from "./figures.ts";

// The sentences and tables of a description, which the terminal and the report share.

const short = (value: number | null): string =>
  value === null ? "–" : String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(3)));

export function withLimits(
  { estimate, lower, upper }: Estimate<number | null>,
  show: (value: number | null) => string = short,
): string {
  return lower === null && upper === null
    ? show(estimate)
    : `${show(estimate)} (${show(lower)} to ${show(upper)})`;
}

/** A time that is estimated from so many events, with its limits. */
function timeWithLimits(time: Estimate<number | null>, events: number): string {
  const digits = digitsToTellApart([time.estimate, time.lower, time.upper], digitsSupported({ events }));
  return withLimits(time, (value) => (value === null ? "–" : timeText(value, digits)));
}

const shownGroups = ({ overall, groups, by }: DataDescription): readonly GroupDescription[] =>
  by === undefined
    ? groups
    : [...groups.map((group) => ({ ...group, name: groupName(group.name) })), overall];

/** A table, and what it shows. */
export interface Titled {
  readonly title: string;
  readonly rows: string[][];
}

export function lifeTable(description: DataDescription): Titled {
  const until = description.overall.restrictedMean?.until;
  const header = [
    shortened(description.by ?? ""),
    "cases",
    "events",
    "median",
    ...(until === undefined ? [] : [`mean up to ${timeText(until)}`]),
    "median follow-up",
  ];
  const rows = shownGroups(description).map(({ name, rows, events, median, restrictedMean, followUp }) => [
    name,
    ...[rows, events].map((count) => withCommas(count)),
    timeWithLimits(median, events),
    ...(until === undefined
      ? []
      : [
          restrictedMean ? withErrorText(restrictedMean.estimate, restrictedMean.standardError) : short(null),
        ]),
    followUp.median === null ? "–" : timeText(followUp.median),
  ]);
  return {
    title: `Time to the event (${timeUnit(description)}). Brackets hold 95% limits, ± a standard error, and – is not reached.`,
    rows: [header, ...rows],
  };
}

export function chanceTable(description: DataDescription): Titled {
  const chance = (value: number | null): string => (value === null ? "–" : percent(value, 1));
  const isIncidence = description.overall.incidence !== undefined;
  const rows = shownGroups(description).flatMap(({ name, survival, incidence = survival }) =>
    incidence.map((point, k) => [
      k === 0 ? name : "",
      inUnit(rounded(point.time), description),
      withCommas(point.atRisk),
      withLimits(point, chance),
    ]),
  );
  return {
    title: isIncidence
      ? `Cumulative incidence: the chance of ${eventWords(description)} by each time`
      : "Kaplan–Meier survival: the chance of being event-free beyond each time",
    rows: [[shortened(description.by ?? ""), "time", "at risk", "chance"], ...rows],
  };
}

export function testSentences(description: DataDescription): string[] {
  const { logRank, gray, by, strata, overall } = description;
  const sentence = (
    compared: string,
    name: string,
    { statistic, degreesOfFreedom, p }: GroupTest,
  ): string => {
    const verdict =
      p < 0.05 ? "differ by more than chance would usually give" : "differ by no more than chance could give";
    const within = strata ? `, within each ${listed(strata.map(quoted))}` : "";
    return `${compared} by ${quoted(by ?? "")} ${verdict}${within}: ${name} χ² ${short(statistic)} on ${counted(degreesOfFreedom, "degree")} of freedom, ${pWords(p)}.`;
  };
  const rates = `Among the cases still at risk, the rates of ${eventWords(description)}`;
  return [
    ...(gray ? [sentence("The curves", "Gray's", gray)] : []),
    ...(logRank ? [sentence(overall.incidence ? rates : "The curves", "log-rank", logRank)] : []),
  ];
}

export function termName({ column, level, reference, per }: HazardRatio): string {
  return level === undefined
    ? `${shortened(column)}, one more${per ? ` ${per}` : ""}`
    : `${shortened(column)}: ${shortened(level)}${reference === undefined ? "" : ` against ${shortened(reference)}`}`;
}

export function hazardTable({ hazardRatios }: DataDescription): Titled {
  // A ratio for one unit of a large number is close to 1.
  const ratio = (value: number | null): string =>
    value !== null && Math.abs(value - 1) < 0.1
      ? value.toFixed(Math.min(9, 1 - Math.floor(Math.log10(Math.abs(value - 1)))))
      : short(value);
  const rows = hazardRatios.map((term) => [termName(term), withLimits(term, ratio), pValue(term.p)]);
  return {
    title: "Hazard ratios, each with the other columns held alike. Above 1, the event comes sooner.",
    rows: [["", "ratio", "p"], ...rows],
  };
}

export function proportionalSentences({ hazardRatios }: DataDescription): string[] {
  const columns = new Map(hazardRatios.map(({ column, proportionalP }) => [column, proportionalP ?? 1]));
  const changing = [...columns].filter(([, p]) => p < 0.05 / columns.size).map(([column]) => quoted(column));
  return changing.length > 0
    ? [
        `The effect of ${listed(changing)} changes with time (the hazards are not proportional), so its ratio is an average.`,
      ]
    : [];
}

/** Only engineers read the B10 life, so it can be left to those who ask for it. */
export function weibullTable(description: DataDescription, hasB10: boolean): Titled {
  const rows = shownGroups(description).flatMap(({ name, events, weibull }) => {
    if (!weibull) return [];
    const times = hasB10 ? [weibull.scale, weibull.b10] : [weibull.scale];
    return [[name, withLimits(weibull.shape), ...times.map((time) => timeWithLimits(time, events))]];
  });
  const tenth = hasB10
    ? "A tenth have had the event by the B10 life."
    : "`verbose` adds the time by which a tenth have had the event.";
  return {
    title: `A Weibull fit. With a shape above 1 the hazard grows with time. ${tenth}`,
    rows: [[shortened(description.by ?? ""), "shape", "scale", ...(hasB10 ? ["B10 life"] : [])], ...rows],
  };
}
