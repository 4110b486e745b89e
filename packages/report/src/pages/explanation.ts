import { isDoubt, roundedDown } from "@tcsurv/core/support";
import { identifierAmong, inUnit } from "@tcsurv/dataset/internal";
import type { Row } from "@tcsurv/table";
import { figure, page, paragraph, promiseFooter, section } from "../html.ts";
import { reachOf, waterfallPlot } from "../plots/explanation.ts";
import type { Explanation, FitSummary } from "../results.ts";
import { timeUnit } from "../wording/figures.ts";
import { notCauses } from "../wording/fit.ts";
import { notForComparing } from "../wording/promise.ts";

export function explanationPage(
  summary: FitSummary,
  explanations: readonly Explanation[],
  rows: readonly Row[],
  source?: string,
): string {
  const identifier = identifierAmong(Object.keys(rows[0] ?? {}), summary);
  const reach = reachOf(explanations);
  const { groups } = summary.outcome;
  return page(
    { title: "tcsurv explanation report", headline: "Why is each bound where it is?", source },
    summary.warnings.filter(isDoubt),
    paragraph(
      "Each chart starts from a typical case, with every number at its median and every category at its most common level.",
      "The bars are Shapley contributions, and lead to the row's own bound.",
      notCauses,
      ...(groups === undefined ? [] : [notForComparing(groups), "The grey bar is that calibration."]),
    ),
    explanations.map((explanation, i) =>
      section(
        `${(identifier && rows[i]?.[identifier]) ?? `Row ${i + 1}`}: at least ${inUnit(roundedDown(explanation.lowerBound), summary)}`,
        (explanation.notes ?? []).map((note) => paragraph(`Note that ${note}.`)),
        figure(
          (width) => waterfallPlot(explanation, rows[i] ?? {}, timeUnit(summary), width, reach),
          "Blue makes the bound later, and orange earlier.",
        ),
      ),
    ),
    promiseFooter,
  );
}
