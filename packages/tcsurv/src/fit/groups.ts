import type { CalibratedThreshold } from "@tcsurv/calibration";
import type { Warning } from "@tcsurv/core";
import { gather, groupRows } from "@tcsurv/core/numerics";
import { counted, distributionOf, isDoubt, listed, quoted } from "@tcsurv/core/support";
import { asRecorded, type Dataset, inNaturalOrder } from "@tcsurv/dataset/internal";
import type { ObservedCurve } from "@tcsurv/describe";
import { observedCurves } from "@tcsurv/describe/internal";
import { smallGroups } from "@tcsurv/pipeline/internal";
import type { GroupSummary } from "@tcsurv/report";
import { type Grouping, groupsIn } from "../state/grouping.ts";
import type { SampleBounds } from "./bounds.ts";

/** Each group's threshold for new cases. */
function byGroup(thresholds: readonly CalibratedThreshold[]): Map<string | null, CalibratedThreshold> {
  return new Map(thresholds.filter(({ survived }) => survived === 0).map((own) => [own.group, own]));
}

export function summariseGroups(
  { levels }: Grouping,
  thresholds: readonly CalibratedThreshold[],
  { groups = [], remaining, weights }: SampleBounds,
  names: ReadonlyMap<string, string>,
): GroupSummary[] {
  const chosen = byGroup(thresholds);
  const members = groupRows(groups);
  // Landmarks come in order.
  const reaches = new Map(
    thresholds.filter(({ tau }) => tau > 0).map(({ group, survived }) => [group, survived]),
  );
  return levels.map((level) => {
    const { rows = 0, tau = 0, estimate = 1, plugIn = 1, limit = 1 } = chosen.get(level) ?? {};
    const own = members.get(level) ?? [];
    const medianBound = distributionOf(gather(remaining, own), gather(weights, own)).quantile(0.5) ?? null;
    return {
      level,
      name: names.get(level) ?? level,
      reach: reaches.get(level) ?? 0,
      rows,
      tau,
      estimate,
      plugIn,
      limit,
      medianBound,
    };
  });
}

const mostCurves = 24;

/** By the times as they were recorded, as `describe` has them. `names` has each group as the file spells it. */
export function observedIn(
  dataset: Dataset,
  grouping: Grouping | undefined,
  names: ReadonlyMap<string, string>,
): ObservedCurve[] {
  const recorded = asRecorded(dataset);
  if (!grouping || grouping.levels.length > mostCurves) return observedCurves(recorded);
  const { levels } = groupsIn(grouping, recorded.table);
  const inOrder = inNaturalOrder(new Set(levels));
  return observedCurves(recorded, {
    names: inOrder.map((level) => names.get(level) ?? level),
    of: (row) => inOrder.indexOf(levels[row]),
  });
}

/** Names the groups that get less than a promise of their own. */
export function groupWarnings(
  { column, levels, pooled }: Grouping,
  thresholds: readonly CalibratedThreshold[],
  names: ReadonlyMap<string, string>,
): Warning[] {
  const chosen = byGroup(thresholds);
  const named = (some: readonly string[]): string =>
    listed(
      some.map((level) => quoted(names.get(level) ?? level)),
      12,
    );
  const isEmpty = (level: string): boolean => !chosen.get(level)?.tau;
  const warnings: Warning[] = [];
  if (pooled.length > 0) {
    const treatment = isEmpty(smallGroups)
      ? "Nothing is promised for them, and their bounds are 0."
      : "They share one: it holds for them together, and perhaps not for each.";
    warnings.push({
      code: "small-groups",
      columns: [column],
      values: pooled,
      message: `In column ${quoted(column)}, there are too few rows for a promise of their own in ${counted(pooled.length, "group")}: ${named(pooled)}. ${treatment} Add rows, or merge them with groups that are like them.`,
    });
  }
  const empty = levels.filter((level) => level !== smallGroups && isEmpty(level));
  if (empty.length > 0) {
    warnings.push({
      code: "small-groups",
      columns: [column],
      values: empty,
      message: `In column ${quoted(column)}, the rows of ${named(empty)} support no bound above 0. Add rows, merge groups, or raise \`alpha\`.`,
    });
  }
  const doubts = levels
    .filter((level) => !isEmpty(level))
    .flatMap(
      (level) =>
        chosen
          .get(level)
          ?.warnings.filter(isDoubt)
          .map((doubt) => ({ ...doubt, level })) ?? [],
    );
  if (doubts.length === 0) return warnings;
  const [{ code, message, level }] = doubts;
  const others =
    doubts.length > 1 ? ` The like holds for ${named(doubts.slice(1).map((doubt) => doubt.level))}.` : "";
  return [...warnings, { code, message: `Group ${named([level])}: ${message}${others}` }];
}
