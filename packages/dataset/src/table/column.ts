import { type Remedy, TcsurvError } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { listed, quoted } from "@tcsurv/core/support";
import { type Cell, isFormulaFault, isMissing, keyOf, uncalculated } from "../cells/cells.ts";
import { looksLikeDate } from "../cells/dates.ts";
import type { DecimalMark } from "../cells/numbers.ts";

export interface Numbers {
  /** NaN where the cell is missing or text. */
  readonly values: Float64Array;
  readonly isText: Uint8Array;
  /** The decimal mark, if any cell depends on it. */
  readonly mark?: DecimalMark;
  /** The rows that only the usual mark settled, and that would otherwise have been read differently or refused. */
  readonly assumed?: Uint8Array;
}

/** What the values of a format with types mean. None of them is null. */
export interface ValueType {
  /** As it is read. */
  cell(value: unknown): Cell;
  /** As it is written in CSV, and in JSON. */
  text(value: unknown): Cell;
  json(value: unknown): string;
}

/** A column as a format with types held it. A cell cannot tell an empty text from a gap, or 1 from "1". */
interface Original {
  /** That of the last rows, which is known even if there are none. */
  readonly type: ValueType;
  typeAt(row: number): ValueType;
  /** Null for a gap. */
  valueAt(row: number): unknown;
}

export interface Column {
  readonly name: string;
  readonly length: number;
  readonly cell: (row: number) => Cell;
  /** Kept only for rows that will be written again. */
  readonly original?: Original;
  /** `usual` is the decimal mark to go by if nothing in the file shows one. */
  numbers(usual?: DecimalMark): Numbers;
  /** The same rows with every cell changed, and its numbers read afresh. */
  rewrite(change: (cell: Cell) => Cell): Column;
  /** Where the user will find the row, such as "line 18". */
  locate(row: number): string;
}

/** A view of some rows. Its numbers are read as in the whole column. */
export function selectCells(column: Column, rows: Int32Array): Column {
  const { original } = column;
  const view: Column = {
    name: column.name,
    length: rows.length,
    original: original && {
      type: original.type,
      typeAt: (row) => original.typeAt(rows[row]),
      valueAt: (row) => original.valueAt(rows[row]),
    },
    cell: (row) => column.cell(rows[row]),
    locate: (row) => column.locate(rows[row]),
    rewrite: (change) => selectCells(column.rewrite(change), rows),
    numbers: (usual) => numbersAt(column, rows, usual),
  };
  views.set(view, { column, rows });
  return view;
}

/** What each view is of, so that a few rows of a large view are read without copying all of it. */
const views = new WeakMap<Column, { column: Column; rows: Int32Array }>();

function numbersAt(column: Column, rows: Int32Array, usual?: DecimalMark): Numbers {
  const viewed = views.get(column);
  if (viewed) return numbersAt(viewed.column, gather(viewed.rows, rows), usual);
  const { values, isText, mark, assumed } = column.numbers(usual);
  return {
    values: gather(values, rows),
    isText: gather(isText, rows),
    mark,
    assumed: assumed && gather(assumed, rows),
  };
}

export function withUsualMark(column: Column, usual: DecimalMark): Column {
  return {
    ...column,
    numbers: () => column.numbers(usual),
    rewrite: (change) => withUsualMark(column.rewrite(change), usual),
  };
}

/** Each row's key as a category, or null where it is missing. Numbers match by value, so 2.0 is 2. */
export function keysOf(column: Column): (string | null)[] {
  const { values } = column.numbers();
  const keys = new Map<Cell, string | null>();
  return Array.from(values, (value, row) => {
    const cell = column.cell(row);
    let key = keys.get(cell);
    if (key === undefined) {
      // Past 15 digits, different codes would round to one number.
      key = Math.abs(value) < 1e15 && !/\de/i.test(String(cell)) ? String(value) : keyOf(cell);
      if (isMissing(key)) key = null;
      keys.set(cell, key);
    }
    return key;
  });
}

/** Whether a cell is one of the values that a user named. Numbers match by value, and texts as names do. */
export function matcherOf(values: readonly Cell[]): (cell: Cell) => boolean {
  const canonical = (cell: Cell): string => {
    const key = keyOf(cell);
    // A comma before three digits may group thousands, so it is left as it is.
    return /^[+-]?\d{1,15}(\.\d+|,\d\d?)?$/.test(key) ? String(Number(key.replace(",", "."))) : key;
  };
  const keys = new Set(values.map(canonical));
  return (cell) => keys.has(canonical(cell));
}

/** The column with more spellings of missing. */
export function withMissing(column: Column, spellings: readonly Cell[] = []): Column {
  if (spellings.length === 0) return column;
  const isSpelling = matcherOf(spellings);
  return column.rewrite((cell) => (isSpelling(cell) ? "" : cell));
}

export function rowsWhere(length: number, test: (row: number) => unknown): number[] {
  const rows: number[] = [];
  for (let row = 0; row < length; row++) if (test(row)) rows.push(row);
  return rows;
}

/** "line 4, line 9 and 12 more". */
export function placesOf(rows: readonly number[], describe: (row: number) => string): string {
  return listed(
    rows.map((row, i) => (i < 4 ? describe(row) : "")),
    4,
  );
}

const formulaRemedy =
  "That is a formula with no value. Mend it, or open the workbook in a spreadsheet and save it again. If it means that nothing is known, list it in `missing`.";

/** Throws if any row fails, showing the first few with their places. */
export function refuseCells(
  column: Column,
  isBad: (row: number) => unknown,
  remedy: string,
  remedies?: readonly Remedy[],
): void {
  const rows = rowsWhere(column.length, isBad);
  if (rows.length === 0) return;
  const shown = placesOf(rows, (row) => `${quoted(String(column.cell(row)))} on ${column.locate(row)}`);
  const advice = isFormulaFault(column.cell(rows[0])) ? formulaRemedy : remedy;
  throw new TcsurvError("bad-value", `Column ${quoted(column.name)} has ${shown}. ${advice}`, {
    columns: [column.name],
    values: [...new Set(rows.slice(0, 20).map((row) => String(column.cell(row))))],
    remedies,
  });
}

/** For columns that take any text, where a formula with no value would pass for a level. */
export function refuseUncalculated(column: Column): void {
  refuseCells(column, (row) => column.cell(row) === uncalculated, formulaRemedy);
}

export function refuseFormulaFaults(column: Column): void {
  refuseCells(column, (row) => isFormulaFault(column.cell(row)), formulaRemedy);
}

/** Beyond this, squares and sums overflow. Such a value is a code for missing, not a measurement. */
export const largestValue = 1e100;

/** By its first text. Numbers such as 20200331 are taken as numbers here. */
export function holdsDates(column: Column): boolean {
  const { isText } = column.numbers();
  const first = isText.indexOf(1);
  return first >= 0 && looksLikeDate(column.cell(first));
}

/** Gives a key as the file first spells it. */
export function spellingsOf(column: Column): (key: string) => string {
  const firstRows = new Map<string | null, number>();
  for (const [row, key] of keysOf(column).entries()) if (!firstRows.has(key)) firstRows.set(key, row);
  return (key) => (firstRows.has(key) ? String(column.cell(firstRows.get(key) as number)).trim() : key);
}
