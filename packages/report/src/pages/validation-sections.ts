import { type Content, figure, html, paragraph, section, table } from "../html.ts";
import { decisionPlot, smoothCalibrationPlot } from "../plots/validation.ts";
import type { Evaluation } from "../results.ts";
import { horizonWords, netBenefitRows, validationRows, validationSentences } from "../wording/validation.ts";

export function validationSections(evaluation: Evaluation): Content {
  const { validation } = evaluation;
  if (!validation) return undefined;
  const horizon = horizonWords(validation, evaluation);
  const title = `How good is the risk ${horizon}?`;
  const lead = paragraph(...validationSentences(validation, evaluation), ...validation.notes);
  if (validation.observed.estimate === null) return section(title, lead);
  const smooth =
    validation.curve.length > 0
      ? "The line is the observed risk, smoothed, with its 95% band, and the ticks below it are the percentiles of the predicted risk. "
      : "";
  return [
    section(
      title,
      lead,
      table(validationRows(validation)),
      paragraph(
        "Concordance and AUC run from 0.5 (a coin) to 1. Observed over expected is above 1 if the risks are too low, and the slope is below 1 if they are too extreme.",
        "ICI, E50 and E90 are the mean, median and 90th percentile of a risk's distance from the smooth curve.",
      ),
    ),
    section(
      "Are its risks right?",
      figure(
        (width) => smoothCalibrationPlot(validation, horizon, width),
        `${smooth}Each ring is a group of like risks, and its area is the group's size. Above the dashed diagonal, the model was too hopeful.`,
      ),
    ),
    section(
      "Would acting on it help?",
      figure(
        (width) => decisionPlot(validation, width),
        "Net benefit is the share of cases rightly acted on, less those acted on in vain, which count by the odds of the threshold. The model helps where its line is above both others. It has a gap where no case with so high a risk was followed far enough.",
      ),
      html`<details><summary>The net benefit in figures</summary>${table(netBenefitRows(validation))}</details>`,
    ),
  ];
}
