import { type ColumnTable, identifierAmong } from "@tcsurv/dataset/internal";
import type { FitSummary } from "@tcsurv/report";

/** Names a row by its identifier, if it has one, and otherwise by its place in the file. */
export function rowNamer(file: ColumnTable, summary: FitSummary): (row: number) => string {
  const name = identifierAmong(file.names, summary);
  return (row) =>
    (name && String(file.column(name).cell(row)).trim()) || (file.columns[0]?.locate(row) ?? "any row");
}
