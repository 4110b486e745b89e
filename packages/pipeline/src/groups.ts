import { designOf } from "@tcsurv/calibration/internal";
import { gather, groupRows, sum } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";

/** Which cases share a promise. */
export interface GroupLevels {
  /** Each has its own τ. The last is `smallGroups`, if any label is pooled. */
  readonly levels: readonly string[];
  /** Labels with too few rows for a promise of their own, which share one. */
  readonly pooled: readonly string[];
  /** The index of the most common level, which a typical case has. */
  readonly largest: number;
}

export const smallGroups = "(small groups)";

/** Only the sizes among the calibration rows decide, and never the outcomes. */
export function groupLevelsOf(
  labels: readonly string[],
  cases: CaseData,
  calibrating: Int32Array,
  fewest: number,
): GroupLevels {
  const members = groupRows(Array.from(calibrating, (row) => labels[row]));
  const isLarge = (label: string): boolean =>
    designOf(cases, gather(calibrating, members.get(label) ?? [])).effectiveCases > fewest - 1e-6;
  const all = [...new Set(labels)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const pooled = all.filter((label) => !isLarge(label));
  const levels = [...all.filter(isLarge), ...(pooled.length > 0 ? [smallGroups] : [])];
  const weighed = Array.from(members, ([label, places]) => ({
    label,
    weight: sum(gather(cases.weights, gather(calibrating, places))),
  }));
  const commonest = weighed.reduce((most, other) => (other.weight > most.weight ? other : most)).label;
  return { levels, pooled, largest: levels.indexOf(levelFinder({ pooled })(commonest)) };
}

/** Gives the level whose promise a label has. One that the fit never saw stays as it is, and has none. */
export function levelFinder({ pooled }: Pick<GroupLevels, "pooled">): (label: string) => string {
  const isPooled = new Set(pooled);
  return (label) => (isPooled.has(label) ? smallGroups : label);
}
