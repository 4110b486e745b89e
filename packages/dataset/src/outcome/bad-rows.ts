import type { Remedy, Warning } from "@tcsurv/core";
import { gather, sum } from "@tcsurv/core/numerics";
import { counted, listed, percent } from "@tcsurv/core/support";
import { type Column, refuseCells, rowsWhere } from "../table/column.ts";

// What is said of rows whose times are impossible, with and without `dropBadRows`.

/** How many cases each row is worth: its count, times its weight against the mean. Undefined if all are worth one. */
export function sizesOf(counts?: Float64Array, weights?: Float64Array): Float64Array | undefined {
  // These may not have been checked yet, and a row that is left out need have neither.
  const usable = (amount = 1): number => (amount >= 0 && amount < Infinity ? amount : 1);
  const cases = (counts ?? weights)?.map((_, row) => usable(counts?.[row]));
  if (!cases || !weights) return cases;
  const weighed = cases.map((count, row) => count * usable(weights[row]));
  const mean = sum(weighed) / sum(cases) || 1;
  return weighed.map((weight) => weight / mean);
}

/** More than a few are no slips of the pen, and the rest would not stand for them. */
function extentOf(
  rows: readonly number[],
  { length }: Column,
  sizes?: Float64Array,
): { share: number; areFew: boolean } {
  const [bad, all] = sizes ? [sum(gather(sizes, rows)), sum(sizes)] : [rows.length, length];
  return { share: bad / all, areFew: bad <= Math.max(1, Math.min(3, all / 4), 0.05 * all) };
}

/** Throws if any row is impossible. If only a few are, leaving them out is one of the ways out. */
export function refuseBadRows(
  column: Column,
  sizes: Float64Array | undefined,
  isBad: (row: number) => unknown,
  advice: string,
  remedies?: readonly Remedy[],
): void {
  const rows = rowsWhere(column.length, isBad);
  const { length } = rows;
  if (length === 0) return;
  if (!extentOf(rows, column, sizes).areFew) refuseCells(column, isBad, advice, remedies);
  const offer = `To leave ${length === 1 ? "that row" : "those rows"} out, give \`dropBadRows\`.`;
  refuseCells(column, isBad, `${advice} ${offer}`, [...(remedies ?? []), { dropBadRows: true }]);
}

const mostNamed = 20;

export function droppedRowWarnings(rows: readonly number[], column: Column, sizes?: Float64Array): Warning[] {
  const { name, locate } = column;
  if (rows.length === 0) return [];
  const places = rows.map((row, i) => (i < mostNamed ? locate(row) : ""));
  const dropped = {
    code: "rows-left-out",
    message: `Left out ${counted(rows.length, "row")} whose times are impossible: ${listed(places, mostNamed)}.`,
  };
  const { share, areFew } = extentOf(rows, column, sizes);
  if (areFew) return [dropped];
  const message = `The times of ${percent(share, 0)} of the ${sizes ? "cases" : "rows"} are impossible, which is too many for slips, so the rest may not stand for them. Look for one cause, such as swapped columns, the order of day and month, or a code for no end.`;
  return [dropped, { code: "lopsided-gaps", columns: [name], message }];
}
