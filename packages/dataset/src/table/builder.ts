import type { Warning } from "@tcsurv/core";
import type { Cell } from "../cells/cells.ts";
import { type DecimalMark, readBothWays } from "../cells/numbers.ts";
import type { Column, Numbers, ValueType } from "./column.ts";
import { checkBytes, checkCells, checkLimit, checkRows, limits } from "./limits.ts";
import type { Notation } from "./notation.ts";
import { ColumnTable } from "./table.ts";

/** Consecutive rows. Later batches may add names, and a row may stop short of them. */
export interface Batch {
  readonly names: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** The number of each row in its source, and what is being counted. */
  readonly places: readonly number[];
  readonly unit: "line" | "row";
  /** From a format with types: the same rows, as it held them. */
  readonly originals?: {
    readonly types: readonly (ValueType | undefined)[];
    readonly rows: readonly (readonly unknown[])[];
  };
}

const batchCells = 50_000;

/** The rows of a source that has them all at hand, a few at a time. `passed` rows came before them. */
export function* batchesOf(
  names: readonly string[],
  count: number,
  passed: number,
  cellsOf: (row: number) => Cell[],
): Generator<Batch> {
  const size = Math.ceil(batchCells / Math.max(1, names.length));
  for (let first = 0; first < count; first += size) {
    const rows = Array.from({ length: Math.min(size, count - first) }, (_, i) => first + i);
    yield { names, rows: rows.map(cellsOf), places: rows.map((row) => passed + row + 1), unit: "row" };
  }
}

const blockSize = 256;

/** A column's cells. Texts are joined in blocks, which takes a third of the memory of separate strings. */
class CellStore {
  private readonly blocks: (Cell[] | { text: string; ends: Uint16Array | Uint32Array })[] = [];
  private open: Cell[] = [];

  push(cell: Cell): void {
    if (this.open.push(cell) < blockSize) return;
    const cells = this.open;
    this.open = [];
    if (cells.some((value) => typeof value === "number")) {
      this.blocks.push(cells);
      return;
    }
    const text = cells.join("");
    const ends = new (text.length < 2 ** 16 ? Uint16Array : Uint32Array)(blockSize + 1);
    for (let i = 0; i < blockSize; i++) ends[i + 1] = ends[i] + (cells[i] as string).length;
    this.blocks.push({ text, ends });
  }

  get(row: number): Cell {
    const block = this.blocks[Math.floor(row / blockSize)] ?? this.open;
    const i = row % blockSize;
    return Array.isArray(block) ? block[i] : block.text.slice(block.ends[i], block.ends[i + 1]);
  }
}

export class TableBuilder {
  characters = 0;
  private last: Pick<Batch, "names" | "unit"> = { names: [], unit: "row" };
  private readonly stores: CellStore[] = [];
  private readonly places: number[] = [];
  private readonly keepsOriginals: boolean;
  private readonly originals: (readonly unknown[])[] = [];
  /** Of each row, since the files of a folder may differ; and last, those of a file with no rows. */
  private readonly types: (readonly (ValueType | undefined)[])[] = [];

  constructor({ keepsOriginals = false }: { keepsOriginals?: boolean } = {}) {
    this.keepsOriginals = keepsOriginals;
  }

  get length(): number {
    return this.places.length;
  }

  add({ names, rows, places, unit, originals }: Batch, maxBytes: number = limits.bytes): this {
    checkRows(this.length + rows.length, maxBytes);
    checkCells((this.length + rows.length) * names.length, maxBytes);
    // A workbook or a Parquet file holds a repeated text once, but each row here has its own.
    for (const cells of rows)
      for (const cell of cells) if (typeof cell === "string") this.characters += cell.length;
    checkBytes(this.characters, maxBytes);
    this.last = { names, unit };
    if (originals && this.keepsOriginals) {
      for (const values of originals.rows) this.types[this.originals.push(values) - 1] = originals.types;
      this.types[this.originals.length] = originals.types;
    }
    while (this.stores.length < names.length) {
      const store = new CellStore();
      for (let row = 0; row < this.length; row++) store.push("");
      this.stores.push(store);
    }
    rows.forEach((cells, i) => {
      for (let j = 0; j < names.length; j++) this.stores[j].push(cells[j] ?? "");
      this.places.push(places[i]);
    });
    return this;
  }

  finish(notation: Notation, warnings: readonly Warning[]): ColumnTable {
    const { length, places, last, types, originals } = this;
    const columnOf = (name: string, cell: (row: number) => Cell, original?: Column["original"]): Column => {
      const read: Partial<Record<DecimalMark | "", Numbers>> = {};
      const column: Column = {
        name,
        length,
        cell,
        original,
        locate: (row) => `${last.unit} ${places[row]}`,
        numbers: (usual) => (read[usual ?? ""] ??= readNumbers(column, notation, columns, usual)),
        rewrite: (change) => columnOf(name, (row) => change(cell(row))),
      };
      return column;
    };
    const originalsOf = (j: number): Column["original"] => {
      const type = types[length]?.[j];
      // In a folder, some files may hold a column that the others have only in their paths.
      if (types.some((own, row) => !own[j] && row < length && this.stores[j].get(row) !== ""))
        return undefined;
      return (
        type && { type, typeAt: (row) => types[row][j] ?? type, valueAt: (row) => originals[row][j] ?? null }
      );
    };
    const columns = this.stores.map((store, j) =>
      columnOf(last.names[j], (row) => store.get(row), originalsOf(j)),
    );
    return new ColumnTable(columns, length, warnings);
  }
}

function readNumbers(
  column: Column,
  notation: Notation,
  all: readonly Column[],
  usual?: DecimalMark,
): Numbers {
  const readings = readBothWays(column.length, column.cell);
  const { mark, isAssumed } = notation.markFor(column, readings, all, usual);
  const values = readings[mark];
  const differs = (row: number): number => Number(Math.abs(readings["."][row] - readings[","][row]) > 0);
  return {
    values,
    mark:
      readings.ambiguousRow >= 0 || (readings.evidence[mark] > 0 && typeof column.cell(0) === "string")
        ? mark
        : undefined,
    assumed: isAssumed ? readings.isPresent.map((_, row) => differs(row)) : undefined,
    isText: readings.isPresent.map((isPresent, row) => (Number.isNaN(values[row]) ? isPresent : 0)),
  };
}

export function checkColumnCount(count: number): void {
  checkLimit(
    "columns",
    count,
    limits.columns,
    "Keep only the columns needed, and check that each row is one case.",
  );
}
