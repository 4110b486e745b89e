import type { Warning } from "@tcsurv/core";
import { listed, percent, quoted, timeText } from "@tcsurv/core/support";
import { inUnit, keyOf } from "@tcsurv/dataset/internal";
import type { Evaluation, FitSummary } from "@tcsurv/report";
import { clearlyLow, mostUnbounded, showsPromise } from "../judge/evidence.ts";

/** What the coverage does not say of the rows. */
interface Caveats {
  /** Whether they include the fit's own. */
  readonly areSeen: boolean;
  /** The share whose bound is 0. */
  readonly unbounded: number;
  /** The column of the model's own groups. */
  readonly groups?: string;
}

/** Judges what was promised: all the rows, each of the fit's groups, and the cases that lasted to each landmark. */
export function judgePromises(
  { coverage: overall, subgroups, landmarks = [] }: Pick<Evaluation, "coverage" | "subgroups" | "landmarks">,
  summary: FitSummary,
  { areSeen, unbounded, groups = "" }: Caveats,
): Pick<Evaluation, "verdict" | "warnings" | "reasons"> {
  const { alpha } = summary.promise;
  const promised = percent(1 - alpha);
  const warnings: Warning[] = [];
  if (areSeen) {
    warnings.push({
      code: "not-held-out",
      message:
        "These seem to include the rows that the model was fitted on, so the scores flatter it. Evaluate on other rows, or on a later export with dates.",
    });
  }
  const named = subgroups.map((group) => ({
    ...group,
    cases: quoted(`${group.column}: ${group.name ?? group.level}`),
  }));
  const isGroup = ({ column }: { column: string }): boolean => keyOf(column) === keyOf(groups);
  const lasting = landmarks.map((at) => ({
    ...at,
    cases: `those event-free at ${inUnit(timeText(at.survived), summary)}`,
  }));
  const broken = clearlyLow([...named.filter(isGroup), ...lasting], alpha).map(({ cases }) => cases);
  const isLow = overall.interval[1] < 1 - alpha || clearlyLow([overall], alpha).length > 0;
  if (isLow || broken.length > 0) {
    const message = `Coverage is clearly below the promised ${promised} ${isLow ? "on these rows" : `for ${listed(broken)}`}. These rows may differ from those of the fit. Update the model on them, with tcsurv update, which keeps what it learnt and earns the promise again.`;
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
  const reasons = [
    ...(unbounded >= mostUnbounded ? ["Most of these rows have a bound of 0, which shows nothing."] : []),
    ...(overall.bracket[1] < 1 - alpha
      ? [`Already ${percent(1 - overall.bracket[1], 1)} were seen to fall short, which may yet be chance.`]
      : []),
  ];
  const isShown = isSeen && !areSeen && reasons.length === 0 && showsPromise(overall, [overall], alpha);
  return { verdict: isShown ? "held" : "undecided", warnings, ...(reasons.length > 0 && { reasons }) };
}
