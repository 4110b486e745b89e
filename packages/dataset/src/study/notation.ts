import { quoted } from "@tcsurv/core/support";
import { isFilled, toCell } from "../cells/cells.ts";
import { type DateOrder, readDate } from "../cells/dates.ts";
import type { DecimalMark } from "../cells/numbers.ts";
import { epochOf } from "../outcome/calendar.ts";
import { isOpenEnd } from "../outcome/open-ends.ts";
import { type Column, rowsWhere, withUsualMark } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import type { Blueprint } from "./blueprint.ts";

/** The one mark that these columns' cells depend on, if there is one. */
export function decimalMarkIn(table: ColumnTable, names: readonly string[]): DecimalMark | undefined {
  const marks = new Set(names.flatMap((name) => table.column(name).numbers().mark ?? []));
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** Gives the table as it is to be read, and the order of its dates. `note` is told of each cell that only the fit's notation decided. */
export function withNotation(
  file: ColumnTable,
  blueprint: Blueprint,
  columns: Record<"numbers" | "dates", readonly (string | undefined)[]> & { readonly dateOrder?: DateOrder },
  note?: (row: number, text: string) => void,
): { table: ColumnTable; dateOrder?: DateOrder } {
  const { decimal, unit } = blueprint;
  const named = (from: ColumnTable, names: readonly (string | undefined)[]): Column[] => [
    ...new Set(names.flatMap((name) => (name && from.has(name) ? from.column(name) : []))),
  ];
  const marked = decimal
    ? file.withColumns(file.columns.map((column) => withUsualMark(column, decimal)))
    : file;
  const counted = unit === "days" ? named(marked, columns.dates) : [];
  const table = marked
    .withColumns(marked.columns.map((column) => (counted.includes(column) ? epochsAsDates(column) : column)))
    .withMissing(blueprint.roles.missing);
  for (const column of note && decimal ? named(table, columns.numbers) : []) {
    const { values, assumed } = column.numbers();
    assumed?.forEach((isAssumed, row) => {
      if (isAssumed)
        note?.(
          row,
          `${column.name} ${quoted(String(column.cell(row)))} was read as ${values[row]}, with the fit's decimal mark`,
        );
    });
  }
  return {
    table,
    dateOrder: columns.dateOrder ?? orderOf(named(table, columns.dates), blueprint.dateOrder, note),
  };
}

function orderOf(
  columns: readonly Column[],
  usual: DateOrder | undefined,
  note?: (row: number, text: string) => void,
): DateOrder | undefined {
  const readings = columns.flatMap((column) =>
    rowsWhere(
      column.length,
      (row) => /^\s*\d\d?[-/.]/.test(String(column.cell(row))) && !isOpenEnd(column.cell(row)),
    ).flatMap((row) => {
      const date = readDate(column.cell(row));
      return date && date.dmy !== date.mdy ? { column, row, ...date } : [];
    }),
  );
  const shown = (["dmy", "mdy"] as const).filter((order) =>
    readings.every((date) => !Number.isNaN(date[order])),
  );
  if (shown.length < 2) return shown[0];
  for (const { column, row } of usual ? readings : [])
    note?.(
      row,
      `${column.name} ${quoted(String(column.cell(row)))} was read with the ${usual === "dmy" ? "day" : "month"} first, as at the fit`,
    );
  return usual;
}

/** pandas writes dates to JSON as milliseconds since 1970. */
function epochsAsDates(column: Column): Column {
  const first = rowsWhere(Math.min(100, column.length), (row) => isFilled(column.cell(row))).map((row) =>
    Number(column.cell(row)),
  );
  const [, perSecond] = epochOf(first) ?? [];
  return perSecond
    ? column.rewrite((cell) =>
        Number(cell) > 0 ? toCell(new Date((1000 * Number(cell)) / perSecond)) : cell,
      )
    : column;
}
