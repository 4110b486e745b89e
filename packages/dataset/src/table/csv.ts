import type { Cell } from "../cells/cells.ts";
import { looksNumeric } from "../cells/numbers.ts";
import type { Column } from "./column.ts";

/** One line of CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvLine(cells: readonly Cell[]): string {
  return delimitedLine(cells, ",");
}

/** The same with a comma, a semicolon or a tab between the cells. */
export function delimitedLine(cells: readonly Cell[], delimiter: string): string {
  return `${cells.map((cell) => csvCell(cell, delimiter)).join(delimiter)}\n`;
}

/** A cell that only passes through, as it is to be written. */
export function writtenCell({ cell, original }: Column, row: number): Cell {
  if (!original) return cell(row);
  const value = original.valueAt(row);
  return value === null ? "" : original.typeAt(row).text(value);
}

export function csvCell(cell: Cell, delimiter = ","): string {
  if (typeof cell === "number") return String(cell);
  // Nearly every cell is plain.
  if (/^(?:[\w.]*|-\d{1,30}(?:\.\d{1,30})?)$/.test(cell)) return cell;
  if (delimiter !== "," && /^-?[\d.]+,\d+$/.test(cell)) return cell;
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) && !looksNumeric(cell) ? `'${cell}` : cell;
  // Semicolons and tabs are quoted too, or a spreadsheet that splits on them could find a formula after one.
  return /[",;\t\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
