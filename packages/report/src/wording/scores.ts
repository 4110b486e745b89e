import { percent, timeText } from "@tcsurv/core/support";
import { inUnit, type Timed } from "@tcsurv/dataset/internal";
import type { Evaluation, HeldOutScores, Scores, StackSummary } from "../results.ts";
import { fixed, pWords } from "./figures.ts";

/** Scores of a model beside those of simpler ones. */
export type ComparedScores = Omit<HeldOutScores, "cox"> &
  Partial<Pick<HeldOutScores, "cox">> &
  Pick<Evaluation, "validation">;

export function scoreRows(
  { model, kaplanMeier, cox, at, validation }: ComparedScores,
  timed: Timed,
): string[][] {
  const row = (name: string, score: (scores: Scores) => number | null, decimals: number): string[] => [
    name,
    ...[model, ...(cox ? [cox] : []), kaplanMeier].map((scores) => fixed(score(scores), decimals)),
  ];
  return [
    [validation ? "over all follow-up" : "score", "model", ...(cox ? ["Cox"] : []), "Kaplan–Meier"],
    row("Harrell's concordance", ({ harrell }) => harrell, 3),
    row("Uno's concordance", ({ uno }) => uno, 3),
    // A validation has its own, with limits.
    ...(validation ? [] : [row(`AUC at ${inUnit(timeText(at), timed)}`, ({ auc }) => auc, 3)]),
    row("integrated Brier score", ({ integratedBrier }) => integratedBrier, 4),
  ];
}

/** It is no row of the table, since Kaplan–Meier passes this test by construction and would always seem to win. */
export function dCalibrationSentence({ model, cox }: ComparedScores): string {
  const ofCox = cox ? `, and ${pWords(cox.dCalibration.pValue)} for Cox` : "";
  return `The D-calibration test gives ${pWords(model.dCalibration.pValue)} for the model${ofCox}. A small p says that the curves' probabilities are off.`;
}

/** Whether the features are of any use. */
export function qualitySentence({ model, kaplanMeier }: ComparedScores): string {
  const gain = 1 - (model.integratedBrier ?? Number.NaN) / (kaplanMeier.integratedBrier ?? Number.NaN);
  const rival = "Kaplan–Meier, which gives every case the same curve";
  if (Number.isNaN(gain) || model.harrell === null)
    return "There are too few events to say whether the model is any good.";
  // With rare events, a model can rank cases well and yet take little off the squared error.
  if (model.harrell < 0.55 && gain < 0.02)
    return `The model is no better than ${rival}: it does not tell these cases apart.`;
  const ranking = `Of two cases, the model picks the one that has the event first ${percent(model.harrell, 0)} of the time (concordance)`;
  return gain < 0.001
    ? `${ranking}, but its chances are no better than those of ${rival}.`
    : `${ranking}. It has ${percent(gain, gain < 0.01 ? 1 : 0)} less error than ${rival}.`;
}

export function stackRows({ learners, risk }: StackSummary): string[][] {
  return [
    ["learner", "weight", "held-out loss"],
    ...learners.map((learner) => [learner.name, fixed(learner.weight, 2), fixed(learner.risk, 4)]),
    ...(learners.length > 1 ? [["the stack", "", fixed(risk, 4)]] : []),
  ];
}
