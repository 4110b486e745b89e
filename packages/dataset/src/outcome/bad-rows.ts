import type { Remedy, Warning } from "@tcsurv/core";
import { counted, listed, percent } from "@tcsurv/core/support";
import { type Column, refuseCells, rowsWhere } from "../table/column.ts";

// What is said of rows whose times are impossible, with and without `dropBadRows`.

/** More than this are no slips of the pen, and the rest would not stand for them. */
const areFew = (bad: number, rows: number): boolean => bad <= Math.max(1, Math.min(3, rows / 4), 0.05 * rows);

/** Throws if any row is impossible. If only a few are, leaving them out is one of the ways out. */
export function refuseBadRows(
  column: Column,
  isBad: (row: number) => unknown,
  advice: string,
  remedies?: readonly Remedy[],
): void {
  const { length } = rowsWhere(column.length, isBad);
  if (length === 0) return;
  if (!areFew(length, column.length)) refuseCells(column, isBad, advice, remedies);
  const offer = `To leave ${length === 1 ? "that row" : "those rows"} out, give \`dropBadRows\`.`;
  refuseCells(column, isBad, `${advice} ${offer}`, [...(remedies ?? []), { dropBadRows: true }]);
}

const mostNamed = 20;

export function droppedRowWarnings(rows: readonly number[], { name, length, locate }: Column): Warning[] {
  if (rows.length === 0) return [];
  const places = rows.map((row, i) => (i < mostNamed ? locate(row) : ""));
  const dropped = {
    code: "rows-left-out",
    message: `Left out ${counted(rows.length, "row")} whose times are impossible: ${listed(places, mostNamed)}.`,
  };
  if (areFew(rows.length, length)) return [dropped];
  const message = `The times of ${percent(rows.length / length, 0)} of the rows are impossible, which is too many for slips, so the rest may not stand for them. Look for one cause, such as swapped columns, the order of day and month, or a code for no end.`;
  return [dropped, { code: "lopsided-gaps", columns: [name], message }];
}
