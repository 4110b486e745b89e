import type { Warning } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { type Cell, isMissing, keyOf } from "../cells/cells.ts";
import { type Column, selectCells, withMissing } from "./column.ts";
import { duplicateName, missingColumn } from "./names.ts";

/** A row of a table: numbers where a cell is one, null where it is missing, and otherwise its text. */
export type Row = Record<string, string | number | null>;

/** A file's rows, held compactly by column. Iterate it, or spread it, for plain objects. */
export interface Table extends Iterable<Row> {
  readonly length: number;
  readonly names: readonly string[];
  /** What was skipped or assumed in reading the file. */
  readonly warnings: readonly Warning[];
  /** A run of the rows, as a table. */
  slice(start?: number, end?: number): Table;
  /** The rows that pass, as a table. */
  filter(keep: (row: Row, index: number) => unknown): Table;
}

export class ColumnTable implements Table {
  readonly columns: readonly Column[];
  readonly length: number;
  readonly names: readonly string[];
  readonly warnings: readonly Warning[];
  /** If these are some rows of another table: the index that each has there. */
  readonly sourceRows?: Int32Array;
  /** A name that repeats is refused only if it is used. */
  private readonly byKey = new Map<string, Column[]>();

  constructor(
    columns: readonly Column[],
    length: number,
    warnings: readonly Warning[],
    sourceRows?: Int32Array,
  ) {
    this.sourceRows = sourceRows;
    this.columns = columns;
    this.length = length;
    this.names = columns.map(({ name }) => name);
    this.warnings = warnings;
    for (const column of columns)
      if (column.name)
        this.byKey.set(keyOf(column.name), [...(this.byKey.get(keyOf(column.name)) ?? []), column]);
  }

  column(name: string): Column {
    const [column, twin] = this.columnsNamed(name);
    if (twin) throw duplicateName(column.name, twin.name);
    return column;
  }

  columnsNamed(name: string): readonly Column[] {
    const columns = this.byKey.get(keyOf(name));
    if (!columns)
      throw missingColumn(
        name,
        this.names,
        this.warnings.find(({ code }) => ["other-sheets", "no-header"].includes(code))?.message,
      );
    return columns;
  }

  has(name: string): boolean {
    return this.byKey.has(keyOf(name));
  }

  /** The table with more spellings of missing. */
  withMissing(spellings: readonly Cell[] | undefined): ColumnTable {
    if (!spellings?.length) return this;
    return this.withColumns(this.columns.map((column) => withMissing(column, spellings)));
  }

  withColumns(columns: readonly Column[]): ColumnTable {
    return new ColumnTable(columns, this.length, this.warnings, this.sourceRows);
  }

  select(rows: Int32Array): ColumnTable {
    return new ColumnTable(
      this.columns.map((column) => selectCells(column, rows)),
      rows.length,
      this.warnings,
      this.sourceRows ? gather(this.sourceRows, rows) : rows,
    );
  }

  slice(start?: number, end?: number): Table {
    return this.select(range(this.length).slice(start, end));
  }

  filter(keep: (row: Row, index: number) => unknown): Table {
    const rows = this[Symbol.iterator]();
    return this.select(range(this.length).filter((index) => keep(rows.next().value, index)));
  }

  *[Symbol.iterator](): Iterator<Row> {
    const readers = [...this.byKey.keys()].map((name) => {
      const column = this.column(name);
      const { values } = column.numbers();
      return (row: number): [string, Row[string]] => {
        // A long code would lose digits as a number.
        if (!Number.isNaN(values[row]) && !/^-?\d{16,}$/.test(String(column.cell(row))))
          return [column.name, values[row]];
        return [column.name, isMissing(keyOf(column.cell(row))) ? null : column.cell(row)];
      };
    });
    for (let row = 0; row < this.length; row++) yield Object.fromEntries(readers.map((read) => read(row)));
  }
}
