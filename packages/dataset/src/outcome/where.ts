import { TcsurvError, type Warning } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { counted, listed, quoted } from "@tcsurv/core/support";
import { keyOf } from "../cells/cells.ts";
import {
  type Column,
  holdsDates,
  matcherOf,
  placesOf,
  refuseCells,
  rowsWhere,
  withMissing,
} from "../table/column.ts";
import { constantColumn } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { readDates } from "./calendar.ts";
import type { OutcomeOptions } from "./options.ts";

const comparisons: Readonly<Record<string, (difference: number) => boolean>> = {
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
  ">": (difference) => difference > 0,
  ">=": (difference) => difference >= 0,
};

/** A key of `where`, taken apart. A column whose own name ends in a comparison comes first. */
export function conditionOf(key: string, table?: ColumnTable): { name: string; comparison: string } {
  const [, name = key, comparison = "="] = (!table?.has(key) && /^(.+?)\s*(!=|[<>]=?)$/s.exec(key)) || [];
  return { name, comparison };
}

/** The rows that meet every condition. One that no row meets is taken for a slip, unless these rows are only a part of the file. */
export function rowsMeeting(
  whole: ColumnTable,
  options: Pick<OutcomeOptions, "where" | "missing" | "dateOrder" | "start" | "studyEnd">,
  warnings: Warning[],
  isPart = false,
): ColumnTable {
  return Object.entries(options.where ?? {}).reduce((table, [key, given]) => {
    const { name, comparison } = conditionOf(key, table);
    const column = table.column(name);
    const wanted = [given].flat().map(String);
    const meets = Object.hasOwn(comparisons, comparison)
      ? comparing(withMissing(column, options.missing), comparisons[comparison], wanted, options, warnings)
      : matching(column, wanted, comparison === "=", warnings, isPart);
    const rows = range(table.length).filter(meets);
    if (rows.length > 0 || isPart) return table.select(rows);
    throw new TcsurvError(
      "bad-option",
      `No row has ${quoted(`${column.name} ${comparison} ${wanted}`)}, as \`where\` asks. Loosen it.`,
    );
  }, whole);
}

function matching(
  column: Column,
  wanted: readonly string[],
  isWanted: boolean,
  warnings: Warning[],
  isPart: boolean,
): (row: number) => boolean {
  const present = [...new Set(Array.from(range(column.length), column.cell))];
  const absent = wanted.find((value) => !present.some(matcherOf([value])));
  if (absent !== undefined && !isPart) {
    const shown = listed(
      present.map((cell) => quoted(String(cell))),
      12,
    );
    const message = `No row has ${quoted(absent)} in column ${quoted(column.name)}, as \`where\` asks. It has ${shown}.`;
    if (isWanted) throw new TcsurvError("bad-option", message);
    // A later file may well have none of the rows that the fit was to leave out.
    warnings.push({ code: "where-value", message });
  }
  const matches = matcherOf(wanted);
  return (row) => matches(column.cell(row)) === isWanted;
}

function comparing(
  column: Column,
  holds: (difference: number) => boolean,
  limits: readonly string[],
  { dateOrder, start = "", studyEnd }: Pick<OutcomeOptions, "dateOrder" | "start" | "studyEnd">,
  warnings: Warning[],
): (row: number) => boolean {
  // Any date but a start may be still to come.
  const latest = keyOf(start) === keyOf(column.name) ? studyEnd : "2100-01-01";
  const differences = limits.map((limit) => {
    const columns = [column, constantColumn("where", limit, 1)];
    if (holdsDates(column)) {
      const [own, [other]] = readDates(columns, dateOrder, latest).readings;
      return own.map((value) => value - other);
    }
    const [own, [other]] = columns.map((one) => {
      const { values, isText } = one.numbers();
      refuseCells(
        one,
        (row) => isText[row],
        "Only numbers and dates can be compared. For words, use = or !=.",
      );
      return values;
    });
    return own.map((value) => value - other);
  });
  const unknown = rowsWhere(column.length, (row) => Number.isNaN(differences[0][row]));
  if (unknown.length > 0) {
    const message = `Left out ${counted(unknown.length, "row")} with no ${quoted(column.name)} for \`where\` to compare: ${placesOf(unknown, column.locate)}.`;
    warnings.push({ code: "rows-left-out", message, columns: [column.name] });
  }
  return (row) => differences.every((difference) => holds(difference[row]));
}

/** Such as "plan = basic or plus". */
export function conditionWords(where: NonNullable<OutcomeOptions["where"]>): string[] {
  return Object.entries(where).map(([key, values]) => {
    const { name, comparison } = conditionOf(key);
    return quoted(`${name} ${comparison} ${[values].flat().join(comparison === "=" ? " or " : " and ")}`);
  });
}
