import { TcsurvError } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { keyOf } from "../cells/cells.ts";
import type { ColumnTable } from "../table/table.ts";
import type { NumberEncoding } from "./encoding.ts";

/** A column that holds each row's survival at one time. */
export type CurveColumn = NumberEncoding & { readonly survivalAt: number };

/** The columns that are named by `prefix` and a time, such as survival_365, in order of time. */
export function curveColumnsOf(table: ColumnTable, prefix: string): CurveColumn[] {
  const start = keyOf(prefix);
  const columns = table.names
    .filter((name) => keyOf(name).startsWith(start))
    .flatMap((name): CurveColumn[] => {
      const time = /^[_ ]?(\d+\.?\d*(?:e[+-]?\d+)?)$/.exec(keyOf(name).slice(start.length))?.[1];
      if (time === undefined) return [];
      return [
        { kind: "number", name, fill: 1, min: 0, max: 1, marksMissing: false, survivalAt: Number(time) },
      ];
    })
    .sort((a, b) => a.survivalAt - b.survivalAt);
  if (!columns.some(({ survivalAt }) => survivalAt > 0))
    throw new TcsurvError(
      "missing-column",
      `No column is named ${quoted(prefix)} followed by a time above 0, as \`curves\` needs: survival_365 has the prefix "survival_". The columns are ${listed(table.names.map(quoted), 12)}.`,
    );
  const twin = columns.findIndex(({ survivalAt }, j) => survivalAt === columns[j - 1]?.survivalAt);
  if (twin > 0)
    throw new TcsurvError(
      "bad-data",
      `Columns ${quoted(columns[twin - 1].name)} and ${quoted(columns[twin].name)} are for the same time. Remove one.`,
    );
  return columns;
}
