import type { Limit } from "@tcsurv/calibration";
import { counted, isDoubt, percent, quoted, rounded } from "@tcsurv/core/support";
import type { Evaluation, FitSummary, HeldOutScores, Scores, StackSummary } from "./results.ts";

// Sentences and tables that the terminal and the reports share.

/** While there is a doubt, the promise is made only on condition. */
export function promiseSentence({
  promise: { alpha, beta, guarantee },
  warnings,
}: Pick<FitSummary, "promise" | "warnings">): string {
  const claim = `at least ${percent(1 - alpha)} of future cases will last at least as long as their bound.`;
  const basis =
    guarantee === "marginal"
      ? "on average over data sets like this one"
      : `with ${percent(1 - beta)} confidence`;
  const doubts = warnings.filter(isDoubt).length;
  if (doubts === 0) return `${basis[0].toUpperCase()}${basis.slice(1)}, ${claim}`;
  return `Only if the ${doubts === 1 ? "doubt below is" : `${doubts} doubts below are`} unfounded: ${basis}, ${claim}`;
}

type Timed = Pick<FitSummary, "outcome" | "unit">;

/** What to call the unit of time, on an axis. None is made up. */
export function timeUnit({ outcome, unit }: Timed): string {
  return unit ?? outcome.time ?? `${outcome.end} − ${outcome.start}`;
}

export function dataSentence({
  rows,
  events,
  trainingRows,
  calibrationRows,
  columns,
  method,
  outcome,
}: FitSummary): string {
  const noun = outcome.count === undefined ? "row" : "case";
  const calibrating = calibrationRows === rows ? "all" : calibrationRows.toLocaleString("en-US");
  const parts =
    method === "crossFit"
      ? `all trained the curves, and ${calibrating} calibrated the bounds by cross-fitting`
      : `${counted(trainingRows, noun)} trained the curves and ${calibrating} calibrated the bounds`;
  return `${counted(rows, noun)} with ${counted(events, "event")} and ${counted(columns.length, "feature")}; ${parts}.`;
}

export function estimateSentence({ coverage, promise }: FitSummary): string {
  if (coverage.tau === 0) return "No bound above 0 could be shown to keep the promise.";
  const limit = `at least ${percent(coverage.limit, 1)} with ${percent(1 - promise.beta)} confidence`;
  const choice = coverage.tau < 1e-9 ? "at the earliest time seen" : `τ = ${coverage.tau}`;
  return `Estimated coverage is ${percent(Math.min(1, coverage.estimate), 1)}, and ${limit} (${choice}).`;
}

export function spreadSentence(summary: FitSummary): string {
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

export function limitsSentence({ bounds: { rows, limitedBy } }: FitSummary): string {
  if (limitedBy.censoring + limitedBy["follow-up"] === 0)
    return "No bound was held down by censoring or by the end of follow-up.";
  const count = (limit: Limit): string => limitedBy[limit].toLocaleString("en-US");
  const verb = limitedBy.censoring === 1 ? "was" : "were";
  return `Of ${counted(rows, "bound")}, ${count("censoring")} ${verb} held down by censoring and ${count("follow-up")} by the end of follow-up.`;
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

export function heldOutSentence({ rows, events, coverage, outcome }: Evaluation): string {
  const estimate = `an estimated ${percent(Math.min(1, coverage.estimate), 1)} lasted at least as long as their bound`;
  return `Of these ${counted(rows, outcome.count === undefined ? "row" : "case")} with ${counted(events, "event")}, ${estimate} (95% interval ${percentRange(coverage.interval)}).`;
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
      percent(Math.max(0, Math.min(1, estimate)), 1),
      percentRange(interval),
      percentRange(bracket),
    ]),
  ];
}
