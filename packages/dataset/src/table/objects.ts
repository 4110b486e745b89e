import { TcsurvError } from "@tcsurv/core";
import { type Cell, keyOf, toCell } from "../cells/cells.ts";
import { looksLikeDate, readMonth } from "../cells/dates.ts";
import { type Batch, checkColumnCount, TableBuilder } from "./builder.ts";
import type { Column, ValueType } from "./column.ts";
import { checkCells, limits } from "./limits.ts";
import { duplicateName } from "./names.ts";
import { Notation } from "./notation.ts";
import { ColumnTable, type Table } from "./table.ts";

/** Data as users hold it: a table that was read, or plain objects with one property a column. */
export type Rows = Table | readonly object[];

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

/** Turns objects into rows. A property that an object lacks is a missing value. With a `type`, the values are kept too. */
export function objectReader(
  unit: Batch["unit"],
  maxBytes: number,
  type?: ValueType,
): (objects: readonly unknown[], places: readonly number[]) => Batch {
  const names: string[] = [];
  const byKey = new Map<string, number>();
  const byName = new Map<string, number>();
  const indexOf = (name: string): number => {
    const index = byKey.get(keyOf(name)) ?? names.push(name.trim()) - 1;
    checkColumnCount(names.length);
    byKey.set(keyOf(name), index);
    byName.set(name, index);
    return index;
  };
  return (objects, places) => {
    const originals: unknown[][] = [];
    const rows = Array.from(objects, (object, i) => {
      if (!isRecord(object)) {
        throw new TcsurvError(
          "bad-data",
          `The value on ${unit} ${places[i]} is not an object. Give one object for each row, such as {"age": 61}.`,
        );
      }
      const cells: Cell[] = [];
      if (type) originals[i] = [];
      for (const name of Object.keys(object)) {
        const index = byName.get(name) ?? indexOf(name);
        if (cells[index] !== undefined) throw duplicateName(names[index], name);
        const value = object[name];
        cells[index] = type && value !== null ? type.cell(value) : toCell(value);
        if (type) originals[i][index] = value;
      }
      checkCells((i + 1) * names.length, maxBytes);
      return cells;
    });
    return {
      names: [...names],
      rows,
      places,
      unit,
      originals: type && { types: names.map(() => type), rows: originals },
    };
  };
}

export function batchOfObjects(
  objects: readonly unknown[],
  maxBytes: number = limits.bytes,
  type?: ValueType,
): Batch {
  return objectReader(
    "row",
    maxBytes,
    type,
  )(
    objects,
    Array.from(objects, (_, i) => i + 1),
  );
}

export function tableOf(rows: Rows): ColumnTable {
  if (rows instanceof ColumnTable) return rows;
  if (!Array.isArray(rows)) {
    throw new TcsurvError(
      "bad-data",
      "Rows were expected: an array of objects, or the result of `await readTable(path)`.",
    );
  }
  return new TableBuilder().add(batchOfObjects(rows)).finish(new Notation(), []);
}

/** The value of an option, as if every row had it in a column. */
export function constantColumn(option: string, value: string | number, length: number): Column {
  const [column] = tableOf([{ [option]: value }]).select(new Int32Array(length)).columns;
  return { ...column, locate: () => `the option \`${option}\`` };
}

/** The column of that name, or else one date or number for every row. */
export function columnOrValue(table: ColumnTable, option: string, given: string | number): Column {
  return isValue(table, given) ? constantColumn(option, given, table.length) : table.column(String(given));
}

export function isValue(table: ColumnTable, given: string | number): boolean {
  return (
    typeof given === "number" ||
    (!table.has(given) && (looksLikeDate(given) || readMonth(given) > 0 || /^[\d.]+$/.test(given)))
  );
}
