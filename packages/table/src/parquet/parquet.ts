import { TcsurvError, type Warning } from "@tcsurv/core";
import { listed, messageOf, quoted } from "@tcsurv/core/support";
import {
  type Batch,
  batchesOf,
  type Cell,
  checkBytes,
  checkColumnCount,
  duplicateName,
  toCell,
  type ValueType,
} from "@tcsurv/dataset/internal";
import {
  type FileMetaData,
  parquetMetadata,
  parquetReadObjects,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { durationTicks } from "./arrow-schema.ts";

interface Field {
  readonly name: string;
  readonly isDuration: boolean;
  readonly type?: ValueType;
  read(value: unknown): Cell;
}

/** The shortest decimal that gives this 32-bit float, so that 0.1 is the 0.1 of a text file. */
function floatCell(value: unknown): Cell {
  for (let digits = 6; digits <= 9 && typeof value === "number"; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return toCell(value);
}

/** Months have no fixed length, so an interval with any stays text, which is refused only where a time is needed. */
function intervalCell(bytes: Uint8Array): Cell {
  const view = new DataView(bytes.buffer, bytes.byteOffset, 12);
  const [months, days] = [
    view.getUint32(0, true),
    view.getUint32(4, true) + view.getUint32(8, true) / 86_400e3,
  ];
  return months > 0 ? `${months} months ${days} days` : days;
}

function typeOf({ type, converted_type: converted, logical_type: logical }: SchemaElement): ValueType {
  const meaning = logical?.type ?? converted ?? "";
  if (meaning === "DATE") return "date";
  if (meaning.startsWith("TIMESTAMP") || type === "INT96") return "timestamp";
  if (type === undefined || meaning === "JSON") return "json";
  if (type === "FLOAT" || type === "DOUBLE" || meaning === "DECIMAL") return "number";
  return type === "BOOLEAN" ? "boolean" : type.startsWith("INT") ? "integer" : "text";
}

/** fastparquet writes a duration as a time of day. */
function ticksOfTime({
  converted_type: converted,
  logical_type: logical,
}: SchemaElement): number | undefined {
  const unit = logical?.type === "TIME" ? logical.unit : /^TIME_(\w+)/.exec(converted ?? "")?.[1];
  return unit === undefined ? undefined : { MILLIS: 86_400e3, MICROS: 86_400e6, NANOS: 86_400e9 }[unit];
}

function fieldOf(element: SchemaElement, ticksInDay: number | undefined): Field {
  const { name } = element;
  if (ticksInDay) return { name, isDuration: true, read: (ticks) => Number(ticks) / ticksInDay };
  if (element.converted_type === "INTERVAL") {
    // The library refuses intervals, but hands over the bytes of a column with no declared type.
    element.converted_type = element.logical_type = undefined;
    return { name, isDuration: true, read: (bytes) => intervalCell(bytes as Uint8Array) };
  }
  // It also reads a decimal as an integer unless the older declaration is there.
  if (element.logical_type?.type === "DECIMAL")
    Object.assign(element, { converted_type: "DECIMAL", scale: element.logical_type.scale });
  return {
    name,
    isDuration: false,
    type: typeOf(element),
    read: element.type === "FLOAT" ? floatCell : toCell,
  };
}

function fieldsOf(metadata: FileMetaData): Field[] {
  const arrowSchema = metadata.key_value_metadata?.find(({ key }) => key === "ARROW:schema")?.value;
  const ticks = arrowSchema ? durationTicks(arrowSchema) : undefined;
  const { children } = parquetSchema(metadata);
  checkColumnCount(children.length);
  return children.map(({ element }) => fieldOf(element, ticks?.get(element.name) ?? ticksOfTime(element)));
}

/** A row group is unpacked whole, at about this much memory a value, in the measure of `maxBytes`. */
const bytesPerValue = 8;

async function* batches(file: ArrayBuffer, maxBytes: number, warnings: Warning[]): AsyncGenerator<Batch> {
  const metadata = parquetMetadata(file, { geoparquet: false });
  const fields = fieldsOf(metadata);
  // pandas' index has no name of its own, and is no feature.
  const names = fields.map(({ name }) => (/^__index_level_\d+__$/.test(name) ? "" : name.trim()));
  // Its rows come as objects, in which one of two such columns would be lost.
  const twice = fields.find(({ name }, j) => fields.findIndex((other) => other.name === name) < j);
  if (twice) throw duplicateName(twice.name, twice.name);
  const durations = fields.filter(({ isDuration }) => isDuration).map(({ name }) => quoted(name));
  if (durations.length > 0)
    warnings.push({ code: "time-unit", message: `The durations in ${listed(durations)} were read in days.` });

  const types = fields.map(({ type }) => type);
  yield { names, rows: [], places: [], unit: "row", types };
  let rowStart = 0;
  for (const { num_rows: size, columns } of metadata.row_groups) {
    const chunks = columns.flatMap(({ meta_data: chunk }) => chunk ?? []);
    const total = (of: "num_values" | "total_uncompressed_size"): number =>
      chunks.reduce((sum, chunk) => sum + Number(chunk[of]), 0);
    const values = Math.max(total("num_values"), Number(size) * fields.length);
    checkBytes(Math.max(total("total_uncompressed_size"), bytesPerValue * values), maxBytes);
    const rowEnd = rowStart + Number(size);
    const objects = await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd });
    const group = batchesOf(names, objects.length, rowStart, (row) =>
      fields.map(({ name, read }) => ((objects[row][name] ?? null) === null ? "" : read(objects[row][name]))),
    );
    for (const batch of group) yield { ...batch, types };
    rowStart = rowEnd;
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
