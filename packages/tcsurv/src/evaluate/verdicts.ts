import type { Warning } from "@tcsurv/core";
import { listed, percent, quoted } from "@tcsurv/core/support";
import type { Evaluation, FitSummary } from "@tcsurv/report";

export function verdicts(
  { rows, events, coverage: overall, subgroups, promise }: Omit<Evaluation, "warnings" | "doubts">,
  summary: FitSummary,
): Warning[] {
  const target = 1 - promise.alpha;
  const warnings: Warning[] = [];
  if (rows === summary.rows && events === summary.events) {
    warnings.push({
      code: "not-held-out",
      message:
        "These look like the rows that the model was fitted on, so the scores flatter it. Evaluate on other rows.",
    });
  }
  if (overall.interval[1] < target) {
    const message = `Coverage on these rows is clearly below the promised ${percent(target)}. They may differ from those of the fit; fit again on rows like them.`;
    warnings.push({ code: "low-coverage", message });
  }
  const low = subgroups
    .filter(({ interval }) => interval[1] < target)
    .map(({ column, level }) => quoted(`${column}: ${level}`));
  if (low.length > 0) {
    const message = `Coverage is below ${percent(target)} for ${listed(low)}. The promise is for all rows together; to make it for one group, fit on that group.`;
    warnings.push({ code: "low-subgroup-coverage", message });
  }
  return warnings;
}
