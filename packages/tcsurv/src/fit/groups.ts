import { type Choice, type Claim, calibrationWarnings } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { counted, isDoubt, listed, quantile, quoted } from "@tcsurv/core/support";
import type { GroupSummary } from "@tcsurv/report";
import { type Grouping, smallGroups } from "../model/grouping.ts";
import type { SampleBounds } from "./bounds.ts";

const newCasesOf = (choices: readonly Choice[], index: number): Choice | undefined =>
  choices.find(({ group, lasted }) => group === index && lasted === 0);

export function summariseGroups(
  { levels }: Grouping,
  choices: readonly Choice[],
  { data, lower }: SampleBounds,
): GroupSummary[] {
  return levels.map((level, index) => {
    const { tau = 0, estimate = 1, plugIn = 1, limit = 1, design } = newCasesOf(choices, index) ?? {};
    const bounds = lower.filter((_, i) => data.groups?.[i] === index).sort();
    return {
      level,
      rows: design?.cases ?? 0,
      tau,
      estimate,
      plugIn,
      limit,
      medianBound: quantile(bounds, 0.5) ?? null,
    };
  });
}

/** Names the groups that get less than a promise of their own. */
export function groupWarnings(
  { column, levels, pooled }: Grouping,
  choices: readonly Choice[],
  claim: Claim,
): Warning[] {
  const named = (some: readonly string[]): string => listed(some.map(quoted), 12);
  const isEmpty = (level: string): boolean => !newCasesOf(choices, levels.indexOf(level))?.tau;
  const warnings: Warning[] = [];
  if (pooled.length > 0) {
    const treatment = isEmpty(smallGroups)
      ? "Nothing is promised for them, and their bounds are 0."
      : "They share one: it holds for them together, and perhaps not for each.";
    warnings.push({
      code: "small-groups",
      message: `In column ${quoted(column)}, there are too few rows for a promise of their own in ${counted(pooled.length, "group")}: ${named(pooled)}. ${treatment} Add rows, or merge them with groups that are like them.`,
    });
  }
  const empty = levels.filter((level) => level !== smallGroups && isEmpty(level));
  if (empty.length > 0) {
    warnings.push({
      code: "small-groups",
      message: `In column ${quoted(column)}, the rows of ${named(empty)} support no bound above 0. Add rows, merge groups, or raise \`alpha\`.`,
    });
  }
  const doubts = levels.flatMap((level, index) => {
    const choice = newCasesOf(choices, index);
    const own = choice?.tau
      ? calibrationWarnings(choice.design, choice.tau, choice.table[1], claim).filter(isDoubt)
      : [];
    return own.map((doubt) => ({ ...doubt, level }));
  });
  if (doubts.length === 0) return warnings;
  const [{ code, message, level }] = doubts;
  const others =
    doubts.length > 1 ? ` The like holds for ${named(doubts.slice(1).map((doubt) => doubt.level))}.` : "";
  return [...warnings, { code, message: `Group ${quoted(level)}: ${message}${others}` }];
}
