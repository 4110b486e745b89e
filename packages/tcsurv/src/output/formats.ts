import { TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { type Cell, type ColumnTable, csvCell, delimitedLine, writtenCell } from "@tcsurv/dataset/internal";

/** Some of the input's rows, and what is added to each. */
export interface OutputPart {
  readonly table: ColumnTable;
  readonly header: readonly string[];
  /** Its cells; or, only for CSV, the end of its line. */
  readonly added: readonly (readonly Cell[] | string)[];
}

export const outputFormats = ["csv", "jsonl", "parquet"] as const;
export type OutputFormat = (typeof outputFormats)[number];

/** By the path's extension, unless it is given. */
export function formatFor(path: string | undefined, given: string | undefined): OutputFormat {
  const extension = /\.(jsonl|ndjson|parquet)$/i
    .exec(path ?? "")?.[1]
    .toLowerCase()
    .replace("ndjson", "jsonl");
  const { format } = parseOptions(
    "predict",
    { format: fields.oneOf(...outputFormats) },
    { format: given ?? extension ?? "csv" },
  );
  if (format === "parquet" && path === undefined)
    throw new TcsurvError("bad-option", "Parquet is not text, so it needs `out`.");
  return format;
}

export function csvOf({ table, header, added }: OutputPart, isFirst: boolean, delimiter = ","): string {
  let text = isFirst ? delimitedLine(header, delimiter) : "";
  added.forEach((end, row) => {
    for (const column of table.columns) text += `${csvCell(writtenCell(column, row), delimiter)}${delimiter}`;
    text += typeof end === "string" ? end : delimitedLine(end, delimiter);
  });
  return text;
}
