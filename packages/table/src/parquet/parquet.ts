import { TcsurvError, type Warning } from "@tcsurv/core";
import { listed, messageOf, quoted } from "@tcsurv/core/support";
import { type Batch, batchesOf, type Cell, checkBytes, checkColumnCount } from "@tcsurv/dataset/internal";
import {
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { arrowKey, readArrowSchema } from "./arrow-schema.ts";
import { bareSchema, elementsOf, keyAt, meaningOf, relabel } from "./bare-schema.ts";
import { compressors } from "./compressors.ts";
import type { ParquetType } from "./declaration.ts";
import { inDays, isDuration, looksLikeText, undeclaredText, valueTypeOf } from "./values.ts";

/** A row group is unpacked whole, at about this much memory a value, in the measure of `maxBytes`. */
const bytesPerValue = 8;

/** The stored values of each row group in turn: of all columns, or of one. */
type GroupReader = (column?: number) => AsyncGenerator<unknown[][]>;

function groupReader(file: ArrayBuffer, declared: FileMetaData, maxBytes: number): GroupReader {
  const metadata = { ...declared, schema: bareSchema(declared.schema) };
  relabel(metadata.row_groups, metadata.schema);
  return async function* (column) {
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const size = Number(group.num_rows);
      const chunks = group.columns.flatMap(({ meta_data: chunk }) => chunk ?? []);
      const total = (of: "num_values" | "total_uncompressed_size"): number =>
        chunks.reduce((sum, chunk) => sum + Number(chunk[of]), 0);
      const values = Math.max(total("num_values"), size * (metadata.schema[0].num_children ?? 0));
      checkBytes(Math.max(total("total_uncompressed_size"), bytesPerValue * values), maxBytes);
      const columns = column === undefined ? undefined : [keyAt(column)];
      const range = { rowStart, rowEnd: rowStart + size };
      yield await new Promise<unknown[][]>((onComplete, reject) =>
        parquetRead({ file, metadata, compressors, utf8: false, columns, ...range, onComplete }).catch(
          reject,
        ),
      );
      rowStart += size;
    }
  };
}

async function holdsUndeclaredText(
  element: SchemaElement,
  groups: AsyncIterable<unknown[][]>,
): Promise<boolean> {
  if (element.type !== "BYTE_ARRAY" || meaningOf(element) || element.repetition_type === "REPEATED")
    return false;
  for await (const rows of groups) if (!rows.every(([bytes]) => !bytes || looksLikeText(bytes))) return false;
  return true;
}

async function* batches(file: ArrayBuffer, maxBytes: number, warnings: Warning[]): AsyncGenerator<Batch> {
  const metadata = parquetMetadata(file, { geoparquet: false });
  const { children } = parquetSchema(metadata);
  checkColumnCount(children.length);
  const readGroups = groupReader(file, metadata, maxBytes);
  const arrowSchema = metadata.key_value_metadata?.find(({ key }) => key === arrowKey)?.value;
  const arrowFields = arrowSchema ? readArrowSchema(arrowSchema) : undefined;

  const types: ParquetType[] = [];
  const durations: string[] = [];
  for (const [j, node] of children.entries()) {
    const { field: arrow, ticksInDay } = arrowFields?.get(node.element.name) ?? {};
    if (ticksInDay || isDuration(node.element)) durations.push(quoted(node.element.name));
    const isText = await holdsUndeclaredText(node.element, readGroups(j));
    const type = ticksInDay ? inDays(ticksInDay) : isText ? undeclaredText : valueTypeOf(node);
    const elements = elementsOf(node);
    types.push({
      ...type,
      declaration: { elements, arrow, signature: JSON.stringify([elements, ticksInDay]) },
    });
  }
  if (durations.length > 0)
    warnings.push({ code: "time-unit", message: `The durations in ${listed(durations)} were read in days.` });

  // pandas' index has no name of its own, and is no feature.
  const names = children.map(({ element: { name } }) =>
    /^__index_level_\d+__$/.test(name) ? "" : name.trim(),
  );
  yield { names, rows: [], places: [], unit: "row", originals: { types, rows: [] } };
  let passed = 0;
  for await (const rows of readGroups()) {
    const cellsOf = (row: number): Cell[] =>
      rows[row].map((value, j) => ((value ?? null) === null ? "" : types[j].cell(value)));
    let first = 0;
    for (const batch of batchesOf(names, rows.length, passed, cellsOf)) {
      yield { ...batch, originals: { types, rows: rows.slice(first, first + batch.rows.length) } };
      first += batch.rows.length;
    }
    passed += rows.length;
  }
}

export async function* readParquet(
  bytes: Uint8Array<ArrayBuffer>,
  maxBytes: number,
  warnings: Warning[],
): AsyncGenerator<Batch> {
  try {
    yield* batches(bytes.buffer, maxBytes, warnings);
  } catch (cause) {
    if (cause instanceof TcsurvError) throw cause;
    throw new TcsurvError(
      "bad-file",
      `This Parquet file cannot be read (${messageOf(cause)}). Copy it again, or export the data as CSV.`,
      { cause },
    );
  }
}
