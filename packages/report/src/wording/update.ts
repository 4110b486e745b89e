import { percent } from "@tcsurv/core/support";
import type { FitSummary, Verdict } from "../results.ts";
import { asCoverage } from "./figures.ts";

const verdictWords: Record<Verdict, string> = {
  held: "its promise held",
  failed: "it failed",
  undecided: "they could not show whether its promise held",
};

/** What an update learnt from, how the old model did there, and how much of that is left. */
export function updateSentences({ update, promise }: FitSummary): string[] {
  if (!update) return [];
  const { since, kept, before } = update;
  const [lower, upper] = before.coverage.interval.map(asCoverage);
  const failedOtherwise = before.verdict === "failed" && before.coverage.interval[1] >= 1 - promise.alpha;
  const verdict = failedOtherwise
    ? "but it failed in another way, which tcsurv evaluate shows"
    : `and ${verdictWords[before.verdict]}`;
  return [
    ...(since
      ? [`This file holds the old model's rows, so only what happened after ${since} was used.`]
      : []),
    `The old model's bounds covered an estimated ${asCoverage(before.coverage.estimate)} of these cases (${lower} to ${upper}), ${verdict}.`,
    kept < 0.005
      ? "Its curves did not suit them, so the updated survival curve is learnt from these rows alone."
      : `Its curves make up ${percent(kept, 0)} of the updated survival curve, as they were or reshaped to these rows.`,
    "The promise is made afresh, for cases like these.",
  ];
}
