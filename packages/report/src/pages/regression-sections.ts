import { type Content, html, paragraph, section, table } from "../html.ts";
import type { FitSummary } from "../results.ts";
import { coefficientSentences, coefficientTables, equationWords } from "../wording/regressions.ts";

export function regressionSections(summary: FitSummary): Content {
  const tables = coefficientTables(summary);
  const equation = equationWords(summary);
  return [
    tables.length > 0 &&
      section(
        "The regressions",
        tables.map(({ title, rows }) => html`<h3>${title}</h3>${table(rows)}`),
        paragraph(...coefficientSentences(summary)),
      ),
    equation &&
      section(
        "A risk by hand",
        paragraph(equation.lead),
        html`<div class="scroll"><pre>${equation.formulas.join("\n")}</pre></div>`,
        equation.baseline && table(equation.baseline),
        paragraph(...equation.remarks),
      ),
  ];
}
