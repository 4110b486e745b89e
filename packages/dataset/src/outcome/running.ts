import { keysOf, matcherOf, rowsWhere } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { readEvents } from "./events.ts";
import { isOpenEnd } from "./open-ends.ts";
import type { OutcomeOptions } from "./options.ts";

/** How many rows show no event. The table need have none, nor even the event's column. */
export function runningRows(table: ColumnTable, options: OutcomeOptions): number {
  if (!table.has(options.event)) return table.length;
  const column = table.column(options.event);
  const keys = keysOf(column);
  if ([options.end, options.time].includes(options.event))
    return rowsWhere(
      column.length,
      (row) => keys[row] === null || isOpenEnd(column.cell(row)) || keys[row].endsWith("+"),
    ).length;
  if (options.eventValue === undefined)
    return readEvents(column, options, []).values.filter((event) => event !== 1).length;
  const isEnded = matcherOf([options.eventValue, options.competing ?? []].flat().map(String));
  return rowsWhere(column.length, (row) => !isEnded(column.cell(row))).length;
}
