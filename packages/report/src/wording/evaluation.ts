import { digitsSupported, lowerBoundText, percent, quoted, shortened, timeText } from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import type { Outturn } from "../outturn.ts";
import type { Evaluation } from "../results.ts";
import { asCoverage, percentRange, sizeWords } from "./figures.ts";
import { outturnRows, periodWords, topTenthSentences } from "./outlook.ts";
import { coveredWords } from "./promise.ts";

// What is said of an evaluation, in the terminal and in its report.

const verdictWords = {
  held: "The promise held.",
  failed: "The promise failed.",
  undecided: "Too few to tell whether the promise held.",
};

const sinceWords = {
  held: "the promise has held",
  failed: "the model has failed",
  undecided: "it is not yet clear whether the promise has held",
};

/** With so many, it is not for lack of rows that nothing is shown. */
const manyRows = 200;

export function evaluationHeadline({ verdict, warnings, since, reasons, rows }: Evaluation): string {
  if (verdict !== "failed" && warnings.some(({ code }) => code === "not-held-out"))
    return "The fit's own rows cannot show whether the promise held.";
  if (since) return `Since ${since.date}, ${sinceWords[verdict]}.`;
  if (verdict === "undecided" && reasons && rows >= manyRows)
    return "These rows do not show that the promise held.";
  // An evaluation that was stored by an earlier release has no verdict.
  return verdictWords[verdict] ?? "Did the promise hold?";
}

const leadingCodes = ["low-coverage", "not-held-out", "where-carried"];

export function heldOutSentences(evaluation: Evaluation): string[] {
  const { coverage, promise, warnings, doubts, verdict, outcome } = evaluation;
  const { since, reasons = [] } = evaluation;
  const remarks = [
    ...warnings.filter(({ code }) => leadingCodes.includes(code)).map(({ message }) => message),
    ...(verdict === "held" && doubts.length > 0
      ? ["That is so only if the doubts below are unfounded."]
      : []),
  ];
  if (since) return [...reasons, ...topTenthSentences([since]), ...remarks];
  const isExplained = reasons.length > 0 || warnings.some(({ code }) => code === "not-held-out");
  const estimate = `an estimated ${asCoverage(coverage.estimate)} ${coveredWords(evaluation, "did")}`;
  const where = outcome.groups === undefined ? "" : ` in each group of ${quoted(outcome.groups)}`;
  const allowance =
    verdict !== "failed" && coverage.estimate < 1 - promise.alpha
      ? ", and the shortfall is within chance"
      : "";
  const recorded = evaluation.timeStep ? ", going by the recorded time" : "";
  return [
    `Of these ${sizeWords(evaluation)}, ${estimate}${recorded} (95% interval ${percentRange(coverage.interval)}). At least ${percent(1 - promise.alpha)} was promised${where}${allowance}.`,
    ...reasons,
    ...remarks,
    ...(verdict === "undecided" && !isExplained ? ["More rows, or longer follow-up, would settle it."] : []),
  ];
}

/** All the cases, and then each group. */
export function sinceOutturns({ since }: Evaluation): (Outturn & { readonly name: string })[] {
  const groups = (since?.groups ?? []).map((group) => ({ ...group, name: `${group.column}: ${group.name}` }));
  return since ? [{ ...since, name: "all cases" }, ...groups] : [];
}

export const sinceRows = (evaluation: Evaluation): string[][] =>
  outturnRows(
    `up to ${evaluation.since?.until}`,
    sinceOutturns(evaluation),
    periodWords(evaluation.at, evaluation),
  );

export function bracketSentence({ coverage }: Evaluation): string {
  return `With no model at all, the share lies from ${percentRange(coverage.bracket)}: rows censored before their bound could have gone either way.`;
}

export function landmarkRows(evaluation: Evaluation): string[][] {
  return [
    [
      evaluation.outcome.entry === undefined ? "event-free at" : "time since entry",
      "rows",
      "median bound from then",
      "coverage",
      "95% interval",
    ],
    ...(evaluation.landmarks ?? []).map(({ survived, rows, remaining, estimate, interval }) => [
      inUnit(timeText(survived), evaluation),
      String(rows),
      inUnit(lowerBoundText(remaining, digitsSupported(evaluation)), evaluation),
      asCoverage(estimate),
      percentRange(interval),
    ]),
  ];
}

export function subgroupRows({ subgroups }: Pick<Evaluation, "subgroups">): string[][] {
  return [
    ["subgroup", "rows", "coverage", "95% interval", "with no model"],
    ...subgroups.map(({ column, level, name = level, rows, estimate, interval, bracket }) => [
      `${shortened(column)}: ${shortened(name)}`,
      String(rows),
      asCoverage(estimate),
      percentRange(interval),
      percentRange(bracket),
    ]),
  ];
}
