import { rounded } from "@tcsurv/core/support";
import { figure, html, page, paragraph, promiseFooter, section, table } from "./html.ts";
import { coverageListPlot, importancePlot, subgroupPlot } from "./plots/evaluation.ts";
import type { Evaluation } from "./results.ts";
import { scoreSections } from "./score-sections.ts";
import {
  bracketSentence,
  checkSentences,
  elapsedUnit,
  heldOutSentence,
  landmarkRows,
  promiseSentence,
  subgroupRows,
} from "./wording.ts";

export function evaluationPage(evaluation: Evaluation): string {
  const landmarks = (evaluation.landmarks ?? []).map((at) => ({
    name: `lasted ${rounded(at.survived)}`,
    ...at,
  }));
  const promised = evaluation.outcome.groups === undefined ? "all rows together" : "the fit's own groups";
  return page(
    "tcsurv evaluation report",
    promiseSentence(evaluation),
    evaluation.warnings,
    section(
      "Did the promise hold?",
      paragraph(heldOutSentence(evaluation), bracketSentence(evaluation), ...checkSentences(evaluation)),
      figure(
        (width) => subgroupPlot(evaluation, width),
        `Each dot is a group's estimated coverage, with its 95% interval; orange ones lie wholly below the dashed promise. The promise is for ${promised}, and among many groups about one in forty is orange by chance.`,
      ),
      evaluation.subgroups.length > 0 &&
        html`<details><summary>The subgroups in figures</summary>${table(subgroupRows(evaluation))}</details>`,
    ),
    landmarks.length > 0 &&
      section(
        "Did it hold for cases that were still running?",
        figure(
          (width) => coverageListPlot(landmarks, evaluation.promise.alpha, width),
          "The rows that had lasted each time were bounded again from there.",
        ),
        table(landmarkRows(evaluation)),
      ),
    scoreSections(evaluation, elapsedUnit(evaluation)),
    evaluation.importance.length > 0 &&
      section(
        "Which columns matter?",
        figure(
          (width) => importancePlot(evaluation, width),
          "How much worse the curves get when one column is shuffled, for up to twenty columns. It shows what the model leans on, not what causes the event.",
        ),
      ),
    promiseFooter,
  );
}
