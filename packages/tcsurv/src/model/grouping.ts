import { designOf } from "@tcsurv/calibration/internal";
import { gather, groupRows } from "@tcsurv/core/numerics";
import { type ColumnTable, type Dataset, readGroups } from "@tcsurv/dataset/internal";

/** Which rows share a promise. */
export interface Grouping {
  readonly column: string;
  /** By the index that thresholds use. The last is `smallGroups`, if any level is pooled. */
  readonly levels: readonly string[];
  /** Levels with too few rows for a promise of their own, which share one. */
  readonly pooled: readonly string[];
  /** The index of the most common level, which a typical case has. */
  readonly largest: number;
  /** The user's own spellings of missing. */
  readonly missing?: readonly string[];
}

export const smallGroups = "(small groups)";

/** Only the sizes decide, and never the outcomes. */
export function learnGrouping(
  { options, table, cases }: Dataset,
  calibrating: Int32Array,
  fewest: number,
): Grouping | undefined {
  if (options.groups === undefined) return undefined;
  const column = table.column(options.groups);
  const keys = readGroups(column);
  const members = groupRows(Array.from(calibrating, (i) => keys[cases.rows[i]]));
  const sampling = { ...cases.data, counts: cases.counts };
  const isLarge = (key: string): boolean =>
    designOf(sampling, gather(calibrating, members.get(key) ?? [])).effectiveCases > fewest - 1e-6;
  const all = [...new Set(keys)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const pooled = all.filter((key) => !isLarge(key));
  const levels = [...all.filter(isLarge), ...(pooled.length > 0 ? [smallGroups] : [])];
  const [[commonest]] = [...members].sort(([, a], [, b]) => b.length - a.length);
  return {
    column: column.name,
    levels,
    pooled,
    largest: indexFinder({ levels, pooled })(commonest),
    ...(options.missing && { missing: options.missing.map(String) }),
  };
}

/** Gives a level's index in `levels`, or −1 for one that the fit never saw. */
export function indexFinder({
  levels,
  pooled,
}: Pick<Grouping, "levels" | "pooled">): (key: string) => number {
  const known = new Map([
    ...levels.map((level, index) => [level, index] as const),
    ...pooled.map((level) => [level, levels.length - 1] as const),
  ]);
  return (key) => known.get(key) ?? -1;
}

/** Each row's level, and its index. */
export function groupsIn(grouping: Grouping, table: ColumnTable): { keys: string[]; indices: Int32Array } {
  const keys = readGroups(table.withMissing(grouping.missing).column(grouping.column));
  return { keys, indices: Int32Array.from(keys, indexFinder(grouping)) };
}
