import type { Limit } from "@tcsurv/calibration";
import { type KindDefinition, kindOf } from "@tcsurv/calibration/internal";
import { counted, isDoubt, percent, quoted, rounded } from "@tcsurv/core/support";
import { yearLength } from "@tcsurv/dataset/internal";
import type { Evaluation, FitSummary, HeldOutScores, Scores, StackSummary } from "./results.ts";

// Sentences and tables that the terminal and the reports share.

type Promised = Pick<FitSummary, "promise" | "warnings" | "outcome" | "interval" | "timeStep" | "trend">;

const coveredWords = ({ outcome: { competing }, interval }: Promised): KindDefinition["covered"] =>
  kindOf({ competing, interval }).definition.covered;

/** While there is a doubt, the promise is made only on condition. */
export function promiseSentence(promised: Promised): string {
  const {
    promise: { alpha, beta, guarantee },
    warnings,
    outcome: { groups, subject, entry },
  } = promised;
  const hasSmallGroups = warnings.some(({ code }) => code === "small-groups");
  const which = hasSmallGroups ? " that has enough rows for a promise of its own" : "";
  const where = groups === undefined ? "" : `in each group of ${quoted(groups)}${which}, `;
  let cases = entry === undefined ? "future cases" : "future cases that enter as these did";
  if (subject !== undefined) cases = "cases, each taken at a random moment of a history like these,";
  const claim = `${where}at least ${percent(1 - alpha)} of ${cases} will ${coveredWords(promised).will}${promised.timeStep ? ", going by the recorded time" : ""}.`;
  const confidence =
    guarantee === "marginal"
      ? "on average over data sets like this one"
      : `with ${percent(1 - beta)} confidence`;
  const basis = promised.trend ? `if the trend goes on, then ${confidence}` : confidence;
  const doubts = warnings.filter(isDoubt).length;
  if (doubts === 0) return `${basis[0].toUpperCase()}${basis.slice(1)}, ${claim}`;
  return `Only if the ${doubts === 1 ? "doubt below is" : `${doubts} doubts below are`} unfounded: ${basis}, ${claim}`;
}

type Timed = Pick<FitSummary, "outcome" | "unit">;

/** What to call the unit of time, on an axis. None is made up. */
export function timeUnit({ outcome, unit }: Timed): string {
  return unit ?? outcome.time ?? `${outcome.end} − ${outcome.start}`;
}

/** The same for times that count from entry, if there is one. */
export function elapsedUnit(timed: Timed): string {
  const { entry, subject } = timed.outcome;
  return (entry ?? subject) === undefined
    ? timeUnit(timed)
    : `${timeUnit(timed)}, from ${subject === undefined ? "entry" : "row"}`;
}

const ofSubjects = (subjects: number | undefined): string =>
  subjects === undefined ? "" : ` of ${counted(subjects, "subject")}`;

export function dataSentence({
  rows,
  subjects,
  events,
  trainingRows,
  calibrationRows,
  columns,
  method,
  outcome,
}: FitSummary): string {
  const noun = (outcome.count ?? outcome.censoredCount) === undefined ? "row" : "case";
  const calibrating = calibrationRows === rows ? "all" : calibrationRows.toLocaleString("en-US");
  const parts =
    method === "crossFit" && trainingRows === rows
      ? `all trained the curves, and ${calibrating} calibrated the bounds by cross-fitting`
      : `${counted(trainingRows, noun)} trained the curves and ${calibrating} calibrated the bounds`;
  return `${counted(rows, noun)}${ofSubjects(subjects)} with ${counted(events, "event")} and ${counted(columns.length, "feature")}; ${parts}.`;
}

export function estimateSentence({ coverage, promise, groups }: FitSummary): string {
  if (groups) return "Each group has its own τ, and the confidence is each group's own.";
  if (coverage.tau === 0) return "No bound above 0 could be shown to keep the promise.";
  const limit = `at least ${percent(coverage.limit, 1)} with ${percent(1 - promise.beta)} confidence`;
  const choice = coverage.tau < 1e-9 ? "at the earliest time seen" : `τ = ${coverage.tau}`;
  return `Estimated coverage is ${percent(Math.min(1, coverage.estimate), 1)}, and ${limit} (${choice}).`;
}

function spreadSentence(summary: FitSummary): string {
  const { bounds, outcome } = summary;
  const [least, low, median, high, most] = [0, 25, 50, 75, 100].map((k) => rounded(bounds.percentiles[k]));
  const column =
    outcome.time === undefined
      ? `${quoted(outcome.end ?? "")} less ${quoted(outcome.start ?? "")}`
      : quoted(outcome.time);
  const unit = summary.unit ? `in ${summary.unit}` : `in the unit of ${column}`;
  if (least === most) return `Every bound is ${most}, ${unit}.`;
  return `Bounds, ${unit}, run from ${least} to ${most}: the median is ${median}, and half lie from ${low} to ${high}.`;
}

function limitsSentence({ bounds: { rows, limitedBy } }: FitSummary): string {
  if (limitedBy.censoring + limitedBy["follow-up"] === 0)
    return "No bound was held down by censoring or by the end of follow-up.";
  const count = (limit: Limit): string => limitedBy[limit].toLocaleString("en-US");
  const verb = limitedBy.censoring === 1 ? "was" : "were";
  return `Of ${counted(rows, "bound")}, ${count("censoring")} ${verb} held down by censoring and ${count("follow-up")} by the end of follow-up.`;
}

function remainingSentences({ bounds: { remaining }, remainingLife = [], outcome }: FitSummary): string[] {
  const last = outcome.subject === undefined ? remainingLife.at(-1)?.survived : undefined;
  const since = outcome.entry === undefined ? "" : " since entry";
  return [
    ...(remaining
      ? [
          `Less the time already lasted, the median is ${rounded(remaining[50])}, and half lie from ${rounded(remaining[25])} to ${rounded(remaining[75])}.`,
        ]
      : []),
    ...(last
      ? [
          `A case that is still running can be given a later bound, if it has lasted up to ${rounded(last)}${since}.`,
        ]
      : []),
  ];
}

function intervalSentences({ bounds: { rows, withoutUpper, widths } }: FitSummary): string[] {
  if (withoutUpper === undefined) return [];
  if (!widths?.length)
    return [`None of these ${counted(rows, "row")} has an upper bound: follow-up is too short to show one.`];
  const width = `the median width is ${rounded(widths[50])}`;
  if (withoutUpper === 0) return [`Every row has an upper bound, and ${width}.`];
  return [
    `For ${withoutUpper.toLocaleString("en-US")} of ${counted(rows, "row")}, follow-up is too short for an upper bound. For the rest, ${width}.`,
  ];
}

function incidenceSentences({ incidence }: FitSummary): string[] {
  if (!incidence) return [];
  const [time, event, competing] = [incidence.times, incidence.event, incidence.competing].map(
    (values) => values[values.length - 1],
  );
  return [
    `The cumulative incidence by time ${rounded(time)} is ${percent(event, 1)} for the event, and ${percent(competing, 1)} for competing events.`,
  ];
}

/** What the times are, where they are not simply those of the events. */
export function checkSentences({ outcome: { lastWell, checkedEvery }, timeStep }: Promised): string[] {
  if ((lastWell ?? checkedEvery) !== undefined)
    return [
      "Each event was dated at the last check that found nothing, so the bounds hold for when it really happened. Curves, medians and scores are of that earlier date, and understate how long cases last.",
    ];
  if (!timeStep) return [];
  return [
    `Events are recorded in steps of about ${rounded(timeStep)}. If they really happen then, all is well. If they are only found then, as at a scan or an inspection, they happened sooner: give \`checkedEvery\` ${rounded(timeStep)}, or \`lastWell\`.`,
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
    remainingSentences,
    limitsSentence,
    intervalSentences,
    incidenceSentences,
    checkSentences,
    trendSentences,
  ].flatMap((say) => say(summary));
}

const asCoverage = (estimate: number): string => percent(Math.max(0, Math.min(1, estimate)), 1);

export function groupRows({ groups = [], outcome, promise }: FitSummary): string[][] {
  const bound = (outcome.entry ?? outcome.subject) === undefined ? "median bound" : "median remaining";
  return [
    [outcome.groups ?? "group", "rows", "τ", "coverage", `at least (${percent(1 - promise.beta)})`, bound],
    ...groups.map(({ level, rows, tau, estimate, limit, medianBound }) => [
      level,
      String(rows),
      tau < 1e-9 ? "0" : String(tau),
      ...(tau > 0 ? [estimate, limit].map(asCoverage) : ["–", "–"]),
      medianBound === null ? "–" : rounded(medianBound),
    ]),
  ];
}

export function landmarkRows({ landmarks = [], outcome }: Evaluation): string[][] {
  return [
    [
      outcome.entry === undefined ? "time survived" : "time since entry",
      "rows",
      "median remaining",
      "coverage",
      "95% interval",
    ],
    ...landmarks.map(({ survived, rows, remaining, estimate, interval }) => [
      rounded(survived),
      String(rows),
      rounded(remaining),
      asCoverage(estimate),
      percentRange(interval),
    ]),
  ];
}

export const fixed = (value: number | null, decimals: number): string =>
  value?.toFixed(decimals).replace(/^-(?=[0.]+$)/, "") ?? "–";

export function stackRows({ learners, risk }: StackSummary): string[][] {
  return [
    ["learner", "weight", "risk"],
    ...learners.map((learner) => [learner.name, fixed(learner.weight, 2), fixed(learner.risk, 4)]),
    ...(learners.length > 1 ? [["the stack", "", fixed(risk, 4)]] : []),
  ];
}

export const percentRange = (range: readonly number[]): string =>
  range.map((share) => percent(share, 1)).join(" to ");

export function heldOutSentence(evaluation: Evaluation): string {
  const { rows, events, subjects, coverage, outcome } = evaluation;
  const estimate = `an estimated ${percent(Math.min(1, coverage.estimate), 1)} ${coveredWords(evaluation).did}`;
  return `Of these ${counted(rows, (outcome.count ?? outcome.censoredCount) === undefined ? "row" : "case")}${ofSubjects(subjects)} with ${counted(events, "event")}, ${estimate} (95% interval ${percentRange(coverage.interval)}).`;
}

export function bracketSentence({ coverage }: Evaluation): string {
  return `With no model at all, the share lies from ${percentRange(coverage.bracket)}: rows censored before their bound could have gone either way.`;
}

/** Scores of a model beside those of simpler ones. */
export type Comparison = Omit<HeldOutScores, "cox"> & Partial<Pick<HeldOutScores, "cox">>;

export function scoreRows({ model, kaplanMeier, cox, at }: Comparison): string[][] {
  const row = (name: string, score: (scores: Scores) => number | null, decimals: number): string[] => [
    name,
    ...[model, ...(cox ? [cox] : []), kaplanMeier].map((scores) => fixed(score(scores), decimals)),
  ];
  return [
    ["score", "model", ...(cox ? ["Cox"] : []), "Kaplan–Meier"],
    row("Harrell's concordance", ({ harrell }) => harrell, 3),
    row("Uno's concordance", ({ uno }) => uno, 3),
    row(`AUC at time ${rounded(at)}`, ({ auc }) => auc, 3),
    row("integrated Brier score", ({ integratedBrier }) => integratedBrier, 4),
    row("D-calibration p-value", ({ dCalibration }) => dCalibration.pValue, 3),
  ];
}

export function subgroupRows({ subgroups }: Pick<Evaluation, "subgroups">): string[][] {
  return [
    ["subgroup", "rows", "coverage", "95% interval", "with no model"],
    ...subgroups.map(({ column, level, rows, estimate, interval, bracket }) => [
      `${column}: ${level}`,
      String(rows),
      asCoverage(estimate),
      percentRange(interval),
      percentRange(bracket),
    ]),
  ];
}

export const notCauses =
  "These describe the model, not causes: changing a value changes the bound, but not necessarily the case.";
