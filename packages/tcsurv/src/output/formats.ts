import { TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { csvCell, csvLine, type ValueType } from "@tcsurv/dataset/internal";
import { type OutputPart, typedColumns } from "./typed-columns.ts";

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

export function csvOf({ table, header, added }: OutputPart, isFirst: boolean): string {
  let text = isFirst ? csvLine(header) : "";
  added.forEach((end, row) => {
    for (const column of table.columns) text += `${csvCell(column.cell(row))},`;
    text += typeof end === "string" ? end : csvLine(end);
  });
  return text;
}

export async function* encoded(
  parts: AsyncIterable<OutputPart> | Iterable<OutputPart>,
  format: OutputFormat,
): AsyncGenerator<string | Uint8Array> {
  if (format === "parquet") return yield* (await import("./parquet.ts")).parquetOf(parts);
  let isFirst = true;
  let types: ValueType[] | undefined;
  for await (const part of parts) {
    if (format === "csv") yield csvOf(part, isFirst);
    else {
      const columns = typedColumns(part, types);
      if (part.added.length > 0) types = columns.map(({ type }) => type);
      yield part.added
        .map(
          (_, row) =>
            `{${columns.map(({ name, values }) => `${JSON.stringify(name)}:${jsonOf(values[row])}`).join(",")}}\n`,
        )
        .join("");
    }
    isFirst = false;
  }
}

const jsonOf = (value: unknown): string =>
  typeof value === "bigint" ? String(value) : JSON.stringify(value);
