import { timeText } from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import { figure, html, page, paragraph, promiseFooter, section, table } from "../html.ts";
import { coverageListPlot, importancePlot, subgroupPlot } from "../plots/evaluation.ts";
import type { Evaluation } from "../results.ts";
import {
  bracketSentence,
  evaluationHeadline,
  heldOutSentences,
  landmarkRows,
  sinceOutturns,
  sinceRows,
  subgroupRows,
} from "../wording/evaluation.ts";
import { checkSentences } from "../wording/promise.ts";
import { fewestRowsShown, withoutSmallSubgroups } from "../wording/unquoted.ts";
import { outturnSections } from "./outlook.ts";
import { scoreSections } from "./score-sections.ts";
import { validationSections } from "./validation-sections.ts";

export function evaluationPage(whole: Evaluation, source?: string): string {
  const evaluation = withoutSmallSubgroups(whole);
  const omitted =
    evaluation.subgroups.length < whole.subgroups.length
      ? ` Subgroups of fewer than ${fewestRowsShown} rows are not shown.`
      : "";
  const landmarks = (evaluation.landmarks ?? []).map((at) => ({
    name: `event-free at ${inUnit(timeText(at.survived), evaluation)}`,
    ...at,
  }));
  const promised = evaluation.outcome.groups === undefined ? "all rows together" : "the fit's own groups";
  const lead = heldOutSentences(evaluation);
  const head = {
    title: "tcsurv evaluation report",
    headline: evaluationHeadline(evaluation),
    source,
    lead: paragraph(...lead),
  };
  const warnings = evaluation.warnings.filter(({ message }) => !lead.includes(message));
  if (evaluation.since)
    return page(
      head,
      warnings,
      outturnSections(sinceOutturns(evaluation), sinceRows(evaluation), evaluation.promise.alpha),
      validationSections(evaluation),
      promiseFooter,
    );
  return page(
    head,
    warnings,
    validationSections(evaluation),
    section(
      evaluation.validation ? "For whom did the promise hold?" : "For whom did it hold?",
      paragraph(bracketSentence(evaluation), ...checkSentences(evaluation)),
      figure(
        (width) => subgroupPlot(evaluation, width),
        `Each dot is a group's estimated coverage, with its 95% interval; orange ones lie wholly below the dashed promise. The promise is for ${promised}, and among many groups about one in forty is orange by chance.${omitted}`,
      ),
      evaluation.subgroups.length > 0 &&
        html`<details><summary>The subgroups in figures</summary>${table(subgroupRows(evaluation))}</details>`,
    ),
    landmarks.length > 0 &&
      section(
        "Did it hold for cases that were still event-free later on?",
        figure(
          (width) => coverageListPlot(landmarks, evaluation.promise.alpha, width),
          "The rows still at risk at each landmark time were bounded again from there.",
        ),
        table(landmarkRows(evaluation)),
      ),
    scoreSections(evaluation, evaluation),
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
