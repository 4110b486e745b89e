import { jsonLinesOf, type OutputColumn, parquetOf, passThrough } from "@tcsurv/table/node-internal";
import { csvOf, type OutputFormat, type OutputPart } from "../output/formats.ts";
import { spooled } from "./spool.ts";

type Parts = AsyncIterable<OutputPart> | Iterable<OutputPart>;

/** The content of a file of results. */
export async function* encoded(parts: Parts, format: OutputFormat): AsyncGenerator<string | Uint8Array> {
  if (format === "parquet") yield* parquetOf(inColumns(parts), spooled);
  else if (format === "jsonl") for await (const columns of inColumns(parts)) yield jsonLinesOf(columns);
  else {
    let count = 0;
    for await (const part of parts) yield csvOf(part, count++ === 0);
  }
}

async function* inColumns(parts: Parts): AsyncGenerator<OutputColumn[]> {
  const passes: ReturnType<typeof passThrough>[] = [];
  for await (const { table, header, added } of parts)
    yield distinct(header).map((name, j) => {
      const place = j - table.columns.length;
      if (place >= 0) {
        const json = added.map((cells) => (cells[place] === "" ? "null" : JSON.stringify(cells[place])));
        return { name, json, kinds: kindsOfAdded(name) };
      }
      passes[j] ??= passThrough();
      return passes[j](name, table.columns[j]);
    });
}

/** Only CSV can leave a column without a name, or give one twice. */
function distinct(header: readonly string[]): string[] {
  const taken = new Set(header);
  const seen = new Set([""]);
  const unused = (name: string): string => (taken.has(name) ? unused(`${name}_`) : name);
  return header.map((name, j) => {
    if (seen.has(name)) return unused(`${name} column ${j + 1}`.trimStart());
    seen.add(name);
    return name;
  });
}

function kindsOfAdded(name: string): OutputColumn["kinds"] {
  // A calendar of months or years has no days.
  if (name === "lower_bound_date") return ["date", "text"];
  return name === "notes" || name === "limited_by" ? ["text"] : ["double"];
}
