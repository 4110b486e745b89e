import { lowerBoundText, quoted } from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import type { Comparison, PairedScore } from "../comparison.ts";
import { figure, page, section, table } from "../html.ts";
import { differencePlot, medianBoundPlot } from "../plots/comparison.ts";
import { asCoverage, fixed } from "../wording/figures.ts";

export function comparisonPage(comparison: Comparison, source?: string): string {
  const { candidates, doubts, warnings = [] } = comparison;
  const [first] = candidates;
  const best = candidates.reduce((least, next) =>
    next.brier.estimate < least.brier.estimate ? next : least,
  );
  const headline =
    best.brier.difference < -2 * best.brier.standardError - 1e-12
      ? `${quoted(best.name)} has clearly better curves than ${quoted(first.name)}`
      : `None has clearly better curves than ${quoted(first.name)}`;
  const paired = (
    { estimate, difference, standardError }: PairedScore,
    decimals: number,
    k: number,
  ): string =>
    fixed(estimate, decimals) +
    (k > 0
      ? ` (${difference > 0 ? "+" : ""}${fixed(difference, decimals)} ± ${fixed(standardError, decimals)})`
      : "");
  const rows = candidates.map(({ name, brier, concordance }, k) => [
    name,
    paired(brier, 4, k),
    paired(concordance, 3, k),
  ]);
  const bounds = candidates.map(({ name, medianBound, coverage, censoringRisk }) => [
    name,
    inUnit(lowerBoundText(medianBound), comparison),
    asCoverage(coverage),
    fixed(censoringRisk, 4),
  ]);
  return page(
    { title: "tcsurv comparison", headline, source },
    [...doubts, ...warnings],
    section(
      "Whose curves are best?",
      figure(
        (width) => differencePlot(comparison, width),
        "Each line reaches two standard errors to each side. One that lies wholly to the left of 0 is better than the first.",
      ),
      table([["candidate", "Brier score", "concordance"], ...rows]),
    ),
    section(
      "Do their bounds agree?",
      figure(
        (width) => medianBoundPlot(comparison, width),
        "The promise needs one right curve of the two. Bounds that stay put as the censoring model changes do not rest on it. If they move, trust the one with the least censoring loss.",
      ),
      table([["candidate", "median bound", "its own coverage", "censoring loss"], ...bounds]),
    ),
  );
}
