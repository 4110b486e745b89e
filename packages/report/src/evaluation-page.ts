import { figure, html, page, paragraph, section, table } from "./html.ts";
import { brierPlot, calibrationPlot, importancePlot, subgroupPlot } from "./plots/evaluation.ts";
import type { Evaluation } from "./results.ts";
import { bracketSentence, heldOutSentence, promiseSentence, scoreRows, subgroupRows } from "./wording.ts";

export function evaluationPage(evaluation: Evaluation): string {
  return page(
    "tcsurv evaluation report",
    promiseSentence(evaluation.promise),
    evaluation.warnings,
    section(
      "Did the promise hold?",
      paragraph(heldOutSentence(evaluation), bracketSentence(evaluation)),
      figure(
        (width) => subgroupPlot(evaluation, width),
        "Each dot is a group's estimated coverage, with its 95% interval; orange ones lie wholly below the dashed promise. The promise is for all rows together, and among many groups about one in forty is orange by chance.",
      ),
      evaluation.subgroups.length > 0 &&
        html`<details><summary>The subgroups in figures</summary>${table(subgroupRows(evaluation))}</details>`,
    ),
    section(
      "How good are the curves?",
      paragraph(
        "Kaplan–Meier gives every row the same curve, so it is the score to beat.",
        "Concordance and AUC run from 0.5 (a coin) to 1; a lower Brier score is better; a small p-value says that the curves' probabilities are off.",
      ),
      table(scoreRows(evaluation)),
      figure(
        (width) => brierPlot(evaluation, width),
        "The squared error of the predicted chance of lasting, at each time. The further the model lies below Kaplan–Meier, the more the features help.",
      ),
    ),
    section(
      "Are its probabilities right?",
      figure(
        (width) => calibrationPlot(evaluation, width),
        "Each dot is a group of rows with like predictions. On the dashed line they lasted as often as predicted; below it, the model was too hopeful.",
      ),
    ),
    evaluation.importance.length > 0 &&
      section(
        "Which columns matter?",
        figure(
          (width) => importancePlot(evaluation, width),
          "How much worse the curves get when one column is shuffled, for up to twenty columns. It shows what the model leans on, not what causes the event.",
        ),
      ),
  );
}
