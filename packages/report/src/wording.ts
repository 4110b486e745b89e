import type { Limit } from "@tcsurv/calibration";
import { counted, percent, quoted, rounded } from "@tcsurv/core/support";
import type { Evaluation, FitSummary, Scores, StackSummary } from "./results.ts";

// Sentences and tables that the terminal and the reports share.

export function promiseSentence({ alpha, beta, guarantee }: FitSummary["promise"]): string {
  const claim = `at least ${percent(1 - alpha)} of future cases will last at least as long as their bound.`;
  return guarantee === "marginal"
    ? `On average over data sets like this one, ${claim}`
    : `With ${percent(1 - beta)} confidence, ${claim}`;
}

/** The data's own unit of time, as far as it is known. */
export function timeUnit({ time }: FitSummary["outcome"]): string {
  return time ?? "days";
}

export function dataSentence({ rows, events, trainingRows, calibrationRows, columns }: FitSummary): string {
  const parts = `${counted(trainingRows, "row")} trained the curves and ${calibrationRows.toLocaleString("en-US")} calibrated the bounds`;
  return `${counted(rows, "row")} with ${counted(events, "event")} and ${counted(columns.length, "feature")}; ${parts}.`;
}

export function estimateSentence({ coverage, promise }: FitSummary): string {
  if (coverage.tau === 0) return "No bound above 0 could be shown to keep the promise.";
  const limit = `at least ${percent(coverage.limit, 1)} with ${percent(1 - promise.beta)} confidence`;
  return `Estimated coverage is ${percent(Math.min(1, coverage.estimate), 1)}, and ${limit} (τ = ${coverage.tau}).`;
}

export function spreadSentence({ bounds, outcome }: FitSummary): string {
  const [least, low, median, high, most] = [0, 25, 50, 75, 100].map((k) => rounded(bounds.percentiles[k]));
  const unit = `in the unit of ${quoted(timeUnit(outcome))}`;
  if (least === most) return `Every bound is ${most}, ${unit}.`;
  return `Bounds, ${unit}, run from ${least} to ${most}: the median is ${median}, and half lie from ${low} to ${high}.`;
}

export function limitsSentence({ bounds: { rows, limitedBy } }: FitSummary): string {
  if (limitedBy.censoring + limitedBy["follow-up"] === 0)
    return "No bound was held down by censoring or by the end of follow-up.";
  const count = (limit: Limit): string => limitedBy[limit].toLocaleString("en-US");
  return `Of ${counted(rows, "bound")}, ${count("censoring")} were held down by censoring and ${count("follow-up")} by the end of follow-up.`;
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

export function heldOutSentence({ rows, events, coverage }: Evaluation): string {
  const estimate = `an estimated ${percent(Math.min(1, coverage.estimate), 1)} lasted at least as long as their bound`;
  return `Of these ${counted(rows, "row")} with ${counted(events, "event")}, ${estimate} (95% interval ${percentRange(coverage.interval)}).`;
}

export function bracketSentence({ coverage }: Evaluation): string {
  return `With no model at all, the share lies from ${percentRange(coverage.bracket)}: rows censored before their bound could have gone either way.`;
}

export function scoreRows({ model, kaplanMeier, at }: Evaluation): string[][] {
  const row = (name: string, score: (scores: Scores) => number | null, decimals: number): string[] => [
    name,
    ...[model, kaplanMeier].map((scores) => fixed(score(scores), decimals)),
  ];
  return [
    ["score", "model", "Kaplan–Meier"],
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
