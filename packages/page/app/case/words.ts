// One case's answer in words. The promise is about many cases, so it is worded as one statement of many.
import { lowerBoundText, percent, quoted, rounded, upperBoundText } from "@tcsurv/core/support";
import { endedWords, inUnit, unitOf } from "@tcsurv/dataset/internal";
import { lastingWords, timeUnit } from "@tcsurv/report/internal";
import type { FitSummary, Prediction } from "tcsurv/browser";

/** More would claim a precision that no single case's bound has. The whole part is always kept. */
const digits = 2;

export interface BoundWords {
  readonly bound: string;
  /** How far to trust it. */
  readonly meaning: string;
}

const shares: Readonly<Record<string, string>> = {
  0.1: "nine in ten",
  0.2: "four in five",
  0.05: "19 in 20",
  0.01: "99 in 100",
};

function meaningOf({ promise: { alpha }, doubts }: FitSummary): string {
  const claim = `at least ${shares[alpha] ?? `${percent(1 - alpha)} of`} such statements hold. This may be one that does not.`;
  if (doubts.length === 0) return `Over many cases, ${claim}`;
  return `Only if ${doubts.length === 1 ? "the doubt is" : "the doubts are"} unfounded, ${claim}`;
}

const unitWords = (summary: FitSummary): string =>
  unitOf(summary) ? "" : ` Times are in the unit of ${quoted(timeUnit(summary))}.`;

function upperWords(summary: FitSummary, upperBound: number | undefined): string {
  if (upperBound === undefined) return "";
  if (upperBound === Infinity) return " Follow-up is too short for an upper bound.";
  return ` It will have the event by ${inUnit(upperBoundText(upperBound, digits), summary)}.`;
}

export function boundWords(summary: FitSummary, prediction: Prediction): BoundWords {
  const { lowerBound, remaining = lowerBound, upperBound } = prediction;
  const isRunning = remaining < lowerBound;
  if (remaining === 0)
    return { bound: `Nothing${isRunning ? " more" : ""} can be promised for this case.`, meaning: "" };
  const lasting = lastingWords(summary, remaining, isRunning, digits);
  const total = inUnit(lowerBoundText(lowerBound, digits, remaining), summary);
  return {
    bound: `“This case will ${lasting}${isRunning ? `, to ${total} in all` : ""}.${upperWords(summary, upperBound)}”`,
    meaning: meaningOf(summary) + unitWords(summary),
  };
}

/** The curve says nothing beyond follow-up, where it stays level. */
export function riskWords(summary: FitSummary, risk: number, within: number, reached: number): string {
  const end = inUnit(rounded(summary.followUp), summary);
  if (reached >= summary.followUp) return `Follow-up ended at ${end}, so the risk after that is not known.`;
  const share = risk < 0.005 ? "under 1%" : risk >= 0.995 ? "over 99%" : `about ${percent(risk, 0)}`;
  const period = `${reached > 0 ? "the next " : ""}${inUnit(rounded(within), summary)}`;
  const caveat =
    reached + within > summary.followUp ? ` Follow-up ended at ${end}, so the share may be higher.` : "";
  return `Of cases like this one, ${share} will have ${endedWords(summary)} within ${period}. That is an estimate, and no promise.${caveat}`;
}
