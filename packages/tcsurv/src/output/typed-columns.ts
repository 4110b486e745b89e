import {
  type Cell,
  type ColumnTable,
  ifReadable,
  isMissing,
  keyOf,
  type ValueType,
} from "@tcsurv/dataset/internal";

/** Some of the input's rows, and what is added to each. */
export interface OutputPart {
  readonly table: ColumnTable;
  readonly header: readonly string[];
  /** Its cells; or, only for CSV, the end of its line. */
  readonly added: readonly (readonly Cell[] | string)[];
}

export interface TypedColumn {
  readonly name: string;
  readonly type: ValueType;
  /** Null for a gap. Dates stay as ISO text, and so does any cell that is not of the type. */
  readonly values: readonly unknown[];
}

/** A text file has no types, so there the first rows decide, and `known` holds what they showed. */
export function typedColumns(
  { table, header, added }: OutputPart,
  known?: readonly ValueType[],
): TypedColumn[] {
  return header.map((name, j) => {
    const column: ColumnTable["columns"][number] | undefined = table.columns[j];
    const cells = added.map((own, row) => (column ? column.cell(row) : own[j - table.columns.length]));
    const type = known?.[j] ?? (column ? (column.type ?? typeShownBy(cells, column)) : typeOfAdded(name));
    const numbers =
      column && (type === "integer" || type === "number")
        ? ifReadable(() => column.numbers().values)
        : undefined;
    return {
      name: name || `column ${j + 1}`,
      type,
      values: cells.map((cell, row) => typedValue(cell, type, numbers?.[row])),
    };
  });
}

const typeOfAdded = (name: string): ValueType =>
  /^(notes|limited_by|lower_bound_date)$/.test(name) ? "text" : "number";

function typeShownBy(cells: readonly Cell[], column: ColumnTable["columns"][number]): ValueType {
  const keys = cells.map(keyOf).filter((key) => !isMissing(key));
  if (keys.length > 0 && keys.every((key) => key === "true" || key === "false")) return "boolean";
  // A code such as 007 would lose its zeros, and an amount its sign.
  if (keys.length === 0 || !keys.every((key) => /^-?(0|[1-9]\d{0,17})([.,]\d+)?(e[+-]?\d+)?$/.test(key)))
    return "text";
  if (keys.every((key) => /^-?\d+$/.test(key))) return "integer";
  // Where only the model's habit settles the decimal mark, the cells are kept as they were written.
  return keys.some((key) => !/^-?[1-9]\d{0,2}[.,]\d{3}$|^-?\d+$/.test(key)) && ifReadable(column.numbers)
    ? "number"
    : "text";
}

function typedValue(cell: Cell, type: ValueType, number: number | undefined): unknown {
  if (cell === "") return null;
  if (type === "text") return String(cell);
  if (typeof cell === "number") return cell;
  const key = keyOf(cell);
  if (isMissing(key)) return null;
  if (type === "boolean") return key === "true" || key === "false" ? key === "true" : cell;
  if (type === "date") return cell.slice(0, 10);
  if (type === "json") return parsedOr(cell);
  if (type === "integer" && /^-?[1-9]\d{15,}$/.test(key)) return BigInt(key);
  return number === undefined || Number.isNaN(number) || /^0\d/.test(key) ? cell : number;
}

function parsedOr(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
