import { isDoubt, rounded } from "@tcsurv/core/support";
import type { Row } from "@tcsurv/table";
import { figure, page, paragraph, promiseFooter, section } from "./html.ts";
import { waterfallPlot } from "./plots/explanation.ts";
import type { Explanation, FitSummary } from "./results.ts";
import { notCauses, timeUnit } from "./wording.ts";

export function explanationPage(
  summary: FitSummary,
  explanations: readonly Explanation[],
  rows: readonly Row[],
): string {
  return page(
    "tcsurv explanation report",
    "Why is each bound where it is?",
    summary.warnings.filter(isDoubt),
    paragraph(
      "Each chart starts from a typical case, with every number at its median and every category at its most common level.",
      "The bars are Shapley contributions, and lead to the row's own bound.",
      notCauses,
    ),
    explanations.map((explanation, i) =>
      section(
        `Row ${i + 1}: a bound of ${rounded(explanation.lowerBound)}`,
        figure(
          (width) => waterfallPlot(explanation, rows[i] ?? {}, timeUnit(summary), width),
          "Blue makes the bound later, and orange earlier.",
        ),
      ),
    ),
    promiseFooter,
  );
}
