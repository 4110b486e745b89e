import { percent, quoted, rounded, roundedDown, shortened } from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import type { Evaluation } from "../results.ts";
import { asCoverage, percentRange, sizeWords } from "./figures.ts";
import { coveredWords } from "./promise.ts";

// What is said of an evaluation, in the terminal and in its report.

const verdictWords = {
  held: "The promise held.",
  failed: "The promise failed.",
  undecided: "Too few to tell whether the promise held.",
};

export function evaluationHeadline({ verdict, warnings }: Evaluation): string {
  const isFlattered = verdict === "held" && warnings.some(({ code }) => code === "not-held-out");
  if (isFlattered) return "The promise held, but on the fit's own rows.";
  // An evaluation that was stored by an earlier release has no verdict.
  return verdictWords[verdict] ?? "Did the promise hold?";
}

export function heldOutSentences(evaluation: Evaluation): string[] {
  const { coverage, promise, warnings, doubts, verdict, outcome } = evaluation;
  const estimate = `an estimated ${asCoverage(coverage.estimate)} ${coveredWords(evaluation, "did")}`;
  const where = outcome.groups === undefined ? "" : ` in each group of ${quoted(outcome.groups)}`;
  const allowance =
    verdict !== "failed" && coverage.estimate < 1 - promise.alpha
      ? ", and the shortfall is within chance"
      : "";
  const recorded = evaluation.timeStep ? ", going by the recorded time" : "";
  return [
    `Of these ${sizeWords(evaluation)}, ${estimate}${recorded} (95% interval ${percentRange(coverage.interval)}). At least ${percent(1 - promise.alpha)} was promised${where}${allowance}.`,
    ...warnings
      .filter(({ code }) => ["low-coverage", "not-held-out", "where-carried"].includes(code))
      .map(({ message }) => message),
    ...(verdict === "undecided" ? ["More rows, or longer follow-up, would settle it."] : []),
    ...(verdict === "held" && doubts.length > 0
      ? ["That is so only if the doubts below are unfounded."]
      : []),
  ];
}

export function bracketSentence({ coverage }: Evaluation): string {
  return `With no model at all, the share lies from ${percentRange(coverage.bracket)}: rows censored before their bound could have gone either way.`;
}

export function landmarkRows(evaluation: Evaluation): string[][] {
  return [
    [
      evaluation.outcome.entry === undefined ? "had lasted" : "time since entry",
      "rows",
      "median bound from then",
      "coverage",
      "95% interval",
    ],
    ...(evaluation.landmarks ?? []).map(({ survived, rows, remaining, estimate, interval }) => [
      inUnit(rounded(survived), evaluation),
      String(rows),
      inUnit(roundedDown(remaining), evaluation),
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
