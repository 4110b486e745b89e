import { TcsurvError } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { quoted } from "@tcsurv/core/support";
import { type Column, refuseCells } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import type { Events } from "./event-codes.ts";
import { readAmounts } from "./sampling.ts";

/** A row for each time's events and one for its censored cases, where there are any, with how many they are. */
export function fromLifeTable(
  table: ColumnTable,
  event: string,
  censoredCount: string,
): { table: ColumnTable; events: Events; counts: Float64Array } {
  const byKind = [censoredCount, event].map((name) => {
    const column = table.column(name);
    const counts = readAmounts(column, "count");
    refuseCells(
      column,
      (row) => !Number.isSafeInteger(counts[row]),
      "Give every row a whole number, and 0 for none.",
    );
    return counts;
  });
  const countAt = (place: number): number => byKind[place % 2][place >> 1];
  const places = range(2 * table.length).filter((place) => countAt(place) > 0);
  return {
    table: table.select(places.map((place) => place >> 1)),
    events: { values: Float64Array.from(places, (place) => place % 2), isYesOrNo: false },
    counts: Float64Array.from(places, countAt),
  };
}

/** Many whole numbers are no codes. */
export function refuseEventCounts(column: Column, codes: readonly string[], table?: ColumnTable): void {
  if (codes.length < 3 || !codes.every((code) => /^\d+$/.test(code))) return;
  const partner = table?.columns.find(
    (other) =>
      other !== column &&
      /cens|withdr|lost|susp|zens|surviv/i.test(other.name) &&
      other.numbers().values.some((value) => value > 1),
  );
  if (!partner && codes.length < 10) return;
  throw new TcsurvError(
    "ambiguous-event",
    `Column ${quoted(column.name)} has ${codes.length} different whole numbers, which look like the events of a life table. If so, give \`censoredCount\`, the column of how many cases were censored at each time, the last survivors included. If they are codes, set \`eventValue\`.`,
    { columns: [column.name], remedies: [{ censoredCount: partner?.name ?? null }] },
  );
}
