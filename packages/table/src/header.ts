import { type Cell, isFilled, looksLikeDate, looksNumeric } from "@tcsurv/dataset/internal";

export const countFilled = (cells: readonly Cell[]): number => cells.filter(isFilled).length;

export const isData = (cell: Cell): boolean => looksNumeric(cell) || looksLikeDate(cell);

/** Titles and notes above the header are looked for in this many rows. */
export const sampleRows = 100;

/** The index of the header: the fullest row of words before the data begins. */
export function findHeader(rows: readonly (readonly Cell[])[]): number {
  const fullest = Math.max(0, ...rows.map(countFilled));
  // An unnamed index leaves the header's first cell empty, so that cell is not held against it.
  const named = (row: number): number => countFilled(rows[row].slice(1));
  const wide = [...rows.keys()].filter((row) =>
    fullest > 1 ? 2 * (named(row) + 1) > fullest : countFilled(rows[row]) > 0,
  );
  let header: number | undefined;
  for (const row of wide) {
    if (!rows[row].some(isData)) header = header === undefined || named(row) > named(header) ? row : header;
    // Names can be numbers, but two such rows running are data.
    else if (header !== undefined || rows[row + 1]?.some(isData)) break;
  }
  return header ?? wide[0] ?? 0;
}
