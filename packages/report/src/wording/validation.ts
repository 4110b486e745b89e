import { counted, percent, rounded, withCommas } from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import type { Validation } from "@tcsurv/metrics";
import type { Evaluation } from "../results.ts";
import { clockStart, fixed } from "./figures.ts";

// What is said of a validation, in the terminal and in its report.

/** To three digits, since a small risk may matter. */
export const asRisk = (risk: number): string => `${Number((100 * risk).toPrecision(3))}%`;

/** Such as "by 5 years", or "within 5 years of entry". */
export function horizonWords({ at }: Validation, evaluation: Evaluation): string {
  const time = inUnit(rounded(at), evaluation);
  return clockStart(evaluation) ? `within ${time} of ${clockStart(evaluation)}` : `by ${time}`;
}

export function validationSentences(validation: Validation, evaluation: Evaluation): string[] {
  const { rows, events, observed, expected } = validation;
  const { since, outcome, warnings } = evaluation;
  const noun = outcome.subject === undefined ? "case" : "row";
  const whose = since ? ` that began after ${since.date}` : "";
  const lead = `The risk ${horizonWords(validation, evaluation)}`;
  if (observed.estimate === null || expected === null)
    return [`${lead} was not validated${since ? ` on the ${noun}s${whose}` : ""}.`];
  const { estimate, lower, upper } = observed;
  const limits = lower === null || upper === null ? "" : ` (95% limits ${asRisk(lower)} to ${asRisk(upper)})`;
  const isSeen = warnings.some(({ code }) => code === "not-held-out");
  return [
    `${lead} was validated on ${counted(rows, noun)}${whose}, of which ${withCommas(events)} had the event by then.`,
    `The model expected ${asRisk(expected)}, and ${asRisk(estimate)} was observed${limits}.`,
    ...(isSeen
      ? ["The model may have been fitted on these rows, so this is not an external validation."]
      : []),
  ];
}

export function validationRows(validation: Validation): string[][] {
  const row = (
    name: string,
    { estimate, lower, upper }: Validation["auc"],
    best: string,
    decimals = 3,
  ): string[] => [
    name,
    fixed(estimate, decimals),
    lower === null ? "–" : `${fixed(lower, decimals)} to ${fixed(upper, decimals)}`,
    best,
  ];
  const distance = (name: string, value: number | null): string[] => [name, fixed(value, 4), "", "0"];
  return [
    ["up to that time", "estimate", "95% limits", "ideal"],
    row("Harrell's concordance", validation.harrell, "1"),
    row("Uno's concordance", validation.uno, "1"),
    row("AUC", validation.auc, "1"),
    row("Brier score", validation.brier, "0", 4),
    row("scaled Brier score", validation.scaledBrier, "1"),
    row("observed over expected", validation.observedOverExpected, "1"),
    row("calibration slope", validation.slope, "1"),
    distance("ICI", validation.ici),
    distance("E50", validation.e50),
    distance("E90", validation.e90),
  ];
}

/** The thresholds that are worth a look: up to a little past nearly every case's risk, and the observed one. */
export function usefulThresholds({
  netBenefit,
  curve,
  observed,
  expected,
}: Validation): Validation["netBenefit"] {
  const highest = Math.max(curve.at(-1)?.predicted ?? expected ?? 0, observed.estimate ?? 0);
  return netBenefit.filter(({ threshold }) => threshold <= Math.max(0.05, 1.1 * highest));
}

export function netBenefitRows(validation: Validation): string[][] {
  const useful = usefulThresholds(validation);
  const step = [1, 2, 5].find((size) => useful.length <= 9 * size) ?? 10;
  return [
    ["net benefit of acting at a risk of", "by the model", "on all"],
    ...useful
      .filter((_, k) => (k + 1) % step === 0)
      .map(({ threshold, model, all }) => [percent(threshold), fixed(model, 4), fixed(all, 4)]),
  ];
}
