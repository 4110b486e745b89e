import type { Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import type { Encoding, OutcomeOptions } from "@tcsurv/dataset";
import { type ColumnTable, withHabits } from "@tcsurv/dataset/internal";
import { outcomeFor } from "./outcome.ts";
import type { ModelState } from "./state.ts";

/** A later file, read by its own evidence and then as the fit's was. */
export function readAsAtFit(
  { encoding, grouping, clock, outcome, decimal }: ModelState,
  file: ColumnTable,
  { survived, dateOrder }: { readonly survived?: unknown; readonly dateOrder?: OutcomeOptions["dateOrder"] },
  note?: (row: number, text: string) => void,
): ReturnType<typeof withHabits> {
  const { time, start, end, entry, visit, lastSeen, lastWell } = outcome;
  const own = [entry, visit, typeof survived === "string" ? survived : undefined];
  const trend = encoding.find((column) => column.kind !== "category" && column.dates);
  // A new case's bound depends on no date, and its dates are then left unread.
  const isTimed = survived !== undefined || (entry ?? outcome.subject) !== undefined;
  const columns = {
    numbers: [...encoding.map(({ name }) => name), grouping?.column, ...own],
    dates: [
      trend?.name,
      ...(isTimed && (start !== undefined || clock?.calendar)
        ? [start ?? time, end, lastSeen, lastWell, ...own]
        : []),
    ],
    dateOrder,
  };
  const usualOrder =
    clock?.outcome.dateOrder ?? (trend?.kind === "category" ? undefined : trend?.dates?.order);
  return withHabits(
    file,
    { decimal, dateOrder: usualOrder, unit: clock?.unit, missing: outcome.missing },
    columns,
    note,
  );
}

/** The same for rows with outcomes, where what the fit's habits decided is said once. */
export function readWithOutcomes(
  state: ModelState,
  file: ColumnTable,
  named: Partial<OutcomeOptions>,
  warnings: Warning[],
): { table: ColumnTable; outcome: OutcomeOptions } {
  const notes: string[] = [];
  const { table, dateOrder } = readAsAtFit(
    { ...state, outcome: { ...state.outcome, missing: undefined } },
    file,
    { ...named, survived: state.outcome.time ?? 0 },
    (_, text) => notes.push(text),
  );
  if (notes.length > 0)
    warnings.push({
      code: "read-as-at-fit",
      message: `Nothing in the file settles ${counted(notes.length, "cell")}. For one, ${notes[0]}.`,
    });
  const outcome = outcomeFor(state.outcome, named, table, warnings);
  return { table, outcome: { ...outcome, ...(dateOrder && { dateOrder }) } };
}

/** The encoding, with any dates among its columns in this order. */
export function withDateOrder(encoding: Encoding, order: OutcomeOptions["dateOrder"]): Encoding {
  return encoding.map((column) =>
    column.kind !== "category" && column.dates && order ? { ...column, dates: { order } } : column,
  );
}
