import { TcsurvError } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { listed, quoted } from "@tcsurv/core/support";
import { matcherOf } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import type { OutcomeOptions } from "./options.ts";

/** The rows that meet every condition. A value that no row has is taken for a slip. */
export function rowsMeeting(whole: ColumnTable, where: OutcomeOptions["where"] = {}): ColumnTable {
  return Object.entries(where).reduce((table, [name, given]) => {
    const column = table.column(name);
    const rows = range(table.length);
    const wanted = [given].flat().map(String);
    for (const value of wanted) {
      const matches = matcherOf([value]);
      if (rows.some((row) => matches(column.cell(row)))) continue;
      const present = new Set(Array.from(rows, (row) => String(column.cell(row))));
      throw new TcsurvError(
        "bad-option",
        `No row has ${quoted(value)} in column ${quoted(column.name)}, as \`where\` asks. It has ${listed([...present].map(quoted), 12)}.`,
      );
    }
    const matches = matcherOf(wanted);
    return table.select(rows.filter((row) => matches(column.cell(row))));
  }, whole);
}
