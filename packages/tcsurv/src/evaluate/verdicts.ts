import type { Warning } from "@tcsurv/core";
import { normalQuantile } from "@tcsurv/core/numerics";
import { listed, percent, quoted, rounded } from "@tcsurv/core/support";
import { inUnit, keyOf } from "@tcsurv/dataset/internal";
import type { Coverage } from "@tcsurv/metrics";
import type { Evaluation, FitSummary } from "@tcsurv/report";

/** Those of some checks that are clearly below the promise, with one chance in forty of a false alarm among them all. */
export function clearlyLow<Check extends Coverage>(checks: readonly Check[], alpha: number): Check[] {
  const critical = -normalQuantile(0.025 / Math.max(1, checks.length));
  return checks.filter((check) => check.estimate + critical * errorOf(check) < 1 - alpha);
}

export const errorOf = ({ estimate, interval: [, upper] }: Coverage): number =>
  (upper - Math.min(1, estimate)) / normalQuantile(0.975);

/** Whether coverage is about as promised, on enough cases to tell. `estimate` may pool several checks. */
export const showsPromise = (estimate: number, checks: readonly Coverage[], alpha: number): boolean =>
  estimate > 1 - 1.1 * alpha && checks.some(({ interval: [lower] }) => lower > 1 - 1.75 * alpha);

/** Judges what was promised: all the rows, each of the fit's groups, and the cases that lasted to each landmark. */
export function judged(
  {
    rows,
    events,
    coverage: overall,
    subgroups,
    landmarks = [],
    promise: { alpha },
    outcome,
  }: Omit<Evaluation, "verdict" | "warnings" | "doubts">,
  summary: FitSummary,
): Pick<Evaluation, "verdict" | "warnings"> {
  const promised = percent(1 - alpha);
  const warnings: Warning[] = [];
  if (rows === summary.rows && events === summary.events) {
    warnings.push({
      code: "not-held-out",
      message:
        "These look like the rows that the model was fitted on, so the scores flatter it. Evaluate on other rows.",
    });
  }
  const named = subgroups.map((group) => ({
    ...group,
    cases: quoted(`${group.column}: ${group.name ?? group.level}`),
  }));
  const isGroup = ({ column }: { column: string }): boolean => keyOf(column) === keyOf(outcome.groups ?? "");
  const lasting = landmarks.map((at) => ({
    ...at,
    cases: `those that lasted ${inUnit(rounded(at.survived), summary)}`,
  }));
  const broken = clearlyLow([...named.filter(isGroup), ...lasting], alpha).map(({ cases }) => cases);
  const isLow = overall.interval[1] < 1 - alpha;
  if (isLow || broken.length > 0) {
    const message = `Coverage is clearly below the promised ${promised} ${isLow ? "on these rows" : `for ${listed(broken)}`}. These rows may differ from those of the fit; fit again on rows like them.`;
    warnings.push({ code: "low-coverage", message });
    return { verdict: "failed", warnings };
  }
  const low = named
    .filter((group) => group.interval[1] < 1 - alpha && !isGroup(group))
    .filter(({ column }) => !summary.doubts.some(({ columns }) => columns?.includes(column)));
  if (low.length > 0) {
    const message = `Coverage is below ${promised} for ${listed(low.map(({ cases }) => cases))}. The promise is not made for these on their own; to make it for each value of a column, fit with \`groups\`.`;
    warnings.push({ code: "low-subgroup-coverage", message });
  }
  // Where most rows left before their bound, the estimate is the model's own word.
  const isSeen = overall.bracket[0] > 0.25;
  return {
    verdict: isSeen && showsPromise(overall.estimate, [overall], alpha) ? "held" : "undecided",
    warnings,
  };
}
