import { TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import type { ValueType } from "@tcsurv/dataset/internal";
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { type OutputPart, type TypedColumn, typedColumns } from "./typed-columns.ts";

const elements: Record<ValueType, Omit<SchemaElement, "name">> = {
  boolean: { type: "BOOLEAN" },
  integer: { type: "INT64" },
  number: { type: "DOUBLE" },
  date: { type: "INT32", converted_type: "DATE" },
  timestamp: { type: "INT64", converted_type: "TIMESTAMP_MILLIS" },
  json: { type: "BYTE_ARRAY", converted_type: "JSON" },
  text: { type: "BYTE_ARRAY", converted_type: "UTF8" },
};

/** A row group for each part, so that a file of any length takes constant memory. */
export async function* parquetOf(
  parts: AsyncIterable<OutputPart> | Iterable<OutputPart>,
): AsyncGenerator<Uint8Array> {
  const bytes = new ByteWriter();
  const written = (): Uint8Array => {
    const chunk = new Uint8Array(bytes.getBuffer());
    bytes.index = 0;
    return chunk;
  };
  const writerFor = (columns: readonly TypedColumn[]): ParquetWriter =>
    new ParquetWriter({
      writer: bytes,
      schema: [
        { name: "root", num_children: columns.length },
        ...columns.map(({ name, type }) => ({
          name,
          ...elements[type],
          repetition_type: "OPTIONAL" as const,
        })),
      ],
    });
  let writer: ParquetWriter | undefined;
  let columns: TypedColumn[] = [];
  for await (const part of parts) {
    columns = typedColumns(part, writer && columns.map(({ type }) => type));
    if (part.added.length === 0) continue;
    writer ??= writerFor(columns);
    await writer.write({
      columnData: columns.map((column) => ({ name: column.name, data: stored(column) })),
      rowGroupSize: part.added.length,
    });
    yield written();
  }
  await (writer ?? writerFor(columns)).finish();
  yield written();
}

function stored({ name, type, values }: TypedColumn): unknown[] {
  return values.map((value) => {
    if (value === null || type === "text" || type === "json") return value;
    if (type === "date" || type === "timestamp") return new Date(value as string);
    if (type === "integer" && (typeof value === "bigint" || Number.isSafeInteger(value)))
      return BigInt(value as number);
    if (typeof value === type) return value;
    throw new TcsurvError(
      "bad-value",
      `Column ${quoted(name)} has ${quoted(String(value))}, but its first rows made it one of the type ${type}, and a Parquet column has only one. Write JSON Lines or CSV, or give the rows as Parquet.`,
      { columns: [name] },
    );
  });
}
