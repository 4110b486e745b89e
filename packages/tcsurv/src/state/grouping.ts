import { type ColumnTable, readGroups } from "@tcsurv/dataset/internal";
import { type GroupLevels, levelFinder } from "@tcsurv/pipeline/internal";

/** The column that says which rows share a promise. */
export interface Grouping extends GroupLevels {
  readonly column: string;
  /** The user's own spellings of missing. */
  readonly missing?: readonly string[];
}

/** Each row's own label, and the level whose promise it has. */
export function groupsIn(grouping: Grouping, table: ColumnTable): Record<"labels" | "levels", string[]> {
  const labels = readGroups(table.withMissing(grouping.missing).column(grouping.column));
  return { labels, levels: labels.map(levelFinder(grouping)) };
}
