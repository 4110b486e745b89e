import type { Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import type { LeftOut } from "../features/columns.ts";
import { isNamedAsLabel } from "../features/identifiers.ts";
import type { OutcomeOptions } from "../outcome/options.ts";
import { keysOf } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { fewestRows } from "./suspect.ts";

/** Features that are filled in only on rows with no outcome, as when each of a record's forms has its own row. */
export function splitRowDoubts(
  file: ColumnTable,
  options: OutcomeOptions,
  leftOut: readonly LeftOut[],
): Warning[] {
  // A column may well be filled in only for the rows that were not chosen.
  if (options.where) return [];
  const isOftenFilled = (name: string): boolean =>
    keysOf(file.column(name)).filter((key) => key !== null).length >= Math.max(fewestRows, file.length / 10);
  const columns = leftOut
    .filter(({ name, reason }) => reason === "empty" && isOftenFilled(name))
    .map(({ name }) => name);
  if (columns.length === 0) return [];
  const id = JSON.stringify(options.subject ?? options.cluster ?? file.names.find(isNamedAsLabel) ?? "id");
  const message = `${listed(columns.map(quoted))} ${columns.length > 1 ? "are" : "is"} filled in only on rows with no outcome, and so cannot be used. If each case is spread over several rows, one for each form, join them into one first: in pandas, data.groupby(${id}).first(). If the rows are visits, give \`visit\`.`;
  return [{ code: "split-rows", message, columns }];
}
