import { digitsSupported, digitsToTellApart, isDoubt, lowerBoundText, rounded } from "@tcsurv/core/support";
import { identifierAmong, inUnit } from "@tcsurv/dataset/internal";
import type { Row } from "@tcsurv/table";
import { figure, html, page, paragraph, promiseFooter, section } from "../html.ts";
import { reachOf, waterfallPlot } from "../plots/explanation.ts";
import type { Explanation, FitSummary } from "../results.ts";
import { timeUnit } from "../wording/figures.ts";
import { notCauses } from "../wording/fit.ts";
import { notForComparing } from "../wording/promise.ts";
import { asRisk } from "../wording/validation.ts";

export function explanationPage(
  summary: FitSummary,
  explanations: readonly Explanation[],
  rows: readonly Row[],
  source?: string,
): string {
  const identifier = identifierAmong(Object.keys(rows[0] ?? {}), summary);
  const reach = reachOf(explanations);
  const isOfRisks = explanations.some(({ risk }) => risk !== undefined);
  const subject = isOfRisks ? "risk" : "bound";
  const groups = isOfRisks ? undefined : summary.outcome.groups;
  const digits = digitsToTellApart(reach, digitsSupported(summary));
  const findingOf = ({ at, risk, lowerBound }: Explanation): string =>
    at === undefined || risk === undefined
      ? `at least ${inUnit(lowerBoundText(lowerBound, digits), summary)}`
      : `a risk of ${asRisk(risk)} by ${inUnit(rounded(at), summary)}`;
  return page(
    { title: "tcsurv explanation report", headline: `Why is each ${subject} where it is?`, source },
    summary.warnings.filter(isDoubt),
    paragraph(
      "Each chart starts from a typical case, with every number at its median and every category at its most common level.",
      `The bars are Shapley contributions, and lead to the row's own ${subject}.`,
      notCauses,
      ...(groups === undefined ? [] : [notForComparing(groups), "The grey bar is that calibration."]),
    ),
    explanations.map((explanation, i) =>
      section(
        `${(identifier && rows[i]?.[identifier]) ?? `Row ${i + 1}`}: ${findingOf(explanation)}`,
        (explanation.notes ?? []).map((note) => paragraph(`Note that ${note}.`)),
        figure(
          (width) => waterfallPlot(explanation, rows[i] ?? {}, timeUnit(summary), width, reach),
          isOfRisks
            ? "Orange raises the risk and blue lowers it, in percentage points."
            : "Blue makes the bound later, and orange earlier.",
        ),
      ),
    ),
    isOfRisks ? html`<footer>A risk is an estimate, and carries no guarantee.</footer>` : promiseFooter,
  );
}
