import {
  type Cell,
  isFilled,
  isMissingNumber,
  keyOf,
  looksLikeDate,
  looksNumeric,
} from "@tcsurv/dataset/internal";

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

/** Whether the first row is like those below it. Names can be numbers, but then they are whole, and rise. */
export function isFirstCase(first: readonly Cell[], below: readonly (readonly Cell[])[]): boolean {
  const rows = below.filter((cells) => cells.length === first.length);
  const data = first.filter(isData);
  const areNames = data.every(
    (cell, k) => /^\d+$/.test(String(cell)) && !(Number(cell) <= Number(data[k - 1])),
  );
  if (areNames || data.length < 2) return false;
  const isAboveData = (j: number): boolean =>
    2 * rows.filter((cells) => isData(cells[j])).length > rows.length;
  if (first.some((cell, j) => !isData(cell) && !isMissingNumber(keyOf(cell)) && isAboveData(j))) return false;
  // Beside words, numbers may name wavelengths or genes. Words that come again below are values.
  const words = [...first.keys()].filter((j) => isFilled(first[j]) && !isData(first[j]));
  const shapeOf = (cell: Cell): string => String(cell).replace(/\d+/g, "0");
  return words.every((j) => rows.some((cells) => shapeOf(cells[j]) === shapeOf(first[j])));
}
