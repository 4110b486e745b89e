import type { Warning } from "@tcsurv/core";
import { listed, percent, quoted, rounded } from "@tcsurv/core/support";
import { keyOf } from "@tcsurv/dataset/internal";
import type { Evaluation, FitSummary } from "@tcsurv/report";

export function verdicts(
  {
    rows,
    events,
    coverage: overall,
    subgroups,
    landmarks = [],
    promise,
    outcome,
  }: Omit<Evaluation, "warnings" | "doubts">,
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
  const isLow = ({ interval }: Evaluation["coverage"]): boolean => interval[1] < target;
  const lowIn = (isPromised: boolean): string[] =>
    subgroups
      .filter(({ column }) => isPromised || !summary.doubts.some(({ columns }) => columns?.includes(column)))
      .filter((group) => isLow(group) && (keyOf(group.column) === keyOf(outcome.groups ?? "")) === isPromised)
      .map(({ column, level }) => quoted(`${column}: ${level}`));
  const broken = [
    ...lowIn(true),
    ...landmarks.filter(isLow).map(({ survived }) => `those that lasted ${rounded(survived)}`),
  ];
  if (broken.length > 0 && !isLow(overall)) {
    const message = `Coverage is clearly below the promised ${percent(target)} for ${listed(broken)}. These rows may differ from those of the fit; fit again on rows like them.`;
    warnings.push({ code: "low-coverage", message });
  }
  const low = lowIn(false);
  if (low.length > 0) {
    const message = `Coverage is below ${percent(target)} for ${listed(low)}. The promise is not made for these on their own; to make it for each value of a column, fit with \`groups\`.`;
    warnings.push({ code: "low-subgroup-coverage", message });
  }
  return warnings;
}
