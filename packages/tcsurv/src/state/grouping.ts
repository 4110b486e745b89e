import { type ColumnTable, readGroups, sameAnswerIn } from "@tcsurv/dataset/internal";
import { type GroupLevels, levelFinder } from "@tcsurv/pipeline/internal";

/** The column that says which rows share a promise. */
export interface Grouping extends GroupLevels {
  readonly column: string;
  /** The user's own spellings of missing. */
  readonly missing?: readonly string[];
}

/** Each row's own label, and the level whose promise it has. */
export function groupsIn(grouping: Grouping, table: ColumnTable): Record<"labels" | "levels", string[]> {
  const known = [...grouping.levels, ...grouping.pooled];
  const labels = readGroups(table.withMissing(grouping.missing).column(grouping.column)).map(
    (label) => sameAnswerIn(known, label) ?? label,
  );
  return { labels, levels: labels.map(levelFinder(grouping)) };
}
