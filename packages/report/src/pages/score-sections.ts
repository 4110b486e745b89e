import type { Timed } from "@tcsurv/dataset/internal";
import { type Content, figure, paragraph, section, table } from "../html.ts";
import { brierPlot, calibrationPlot } from "../plots/scores.ts";
import { elapsedUnit } from "../wording/figures.ts";
import { type ComparedScores, dCalibrationSentence, qualitySentence, scoreRows } from "../wording/scores.ts";

/** `basis` says which rows were scored, if that needs saying. */
export function scoreSections(comparison: ComparedScores, timed: Timed, ...basis: string[]): Content {
  return [
    section(
      "How good are the curves?",
      paragraph(qualitySentence(comparison)),
      paragraph(
        ...basis,
        "Concordance and AUC run from 0.5 (a coin) to 1, and a lower Brier score is better.",
      ),
      table(scoreRows(comparison, timed)),
      figure(
        (width) => brierPlot(comparison, elapsedUnit(timed), width),
        "The squared error of the predicted survival, at each time. The further the model lies below Kaplan–Meier, the more the features help.",
      ),
      paragraph(dCalibrationSentence(comparison)),
    ),
    !comparison.validation &&
      section(
        "Are its probabilities right?",
        figure(
          (width) => calibrationPlot(comparison, timed, width),
          "Each dot is a group of rows with like predictions, and its area is the group's size. On the diagonal they stayed event-free as often as predicted; below it, the model was too hopeful. Small groups stray far by chance.",
        ),
      ),
  ];
}
