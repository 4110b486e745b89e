import { TcsurvError } from "@tcsurv/core";
import {
  type Batch,
  type ColumnTable,
  checkBytes,
  TableBuilder,
  wholeFileShare,
} from "@tcsurv/dataset/internal";
import { type Format, formatOf } from "./formats.ts";
import { readGrid } from "./grid.ts";
import { type Reading, type ReadOptions, startReading } from "./options.ts";
import { chunkSize, gunzip, inChunks, isGzip, joinBytes, peek } from "./streams.ts";
import { decodeText } from "./text/decoding.ts";
import { readText } from "./text/text.ts";

type Bytes = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

function checkFit({ sheet, skip }: ReadOptions, format: Format): void {
  if (sheet !== undefined && format !== "workbook")
    throw new TcsurvError(
      "bad-option",
      "`sheet` is for .xlsx workbooks, and this file is not one. Leave it out.",
    );
  if (skip && format !== "workbook" && format !== "text")
    throw new TcsurvError(
      "bad-option",
      "`skip` is for text and workbooks, and this file is neither. Leave it out.",
    );
}

/** The readers of binary formats are loaded only when a file needs them. */
async function* readBatches(
  source: Bytes,
  reading: Reading,
  onBytes?: (count: number) => void,
): AsyncGenerator<Batch> {
  const { sheet, skip = 0, encoding, maxBytes, warnings } = reading;
  let { head, all } = await peek(inChunks(source), chunkSize);
  if (isGzip(joinBytes(head))) ({ head, all } = await peek(inChunks(gunzip(all)), chunkSize));
  const format = formatOf(joinBytes(head));
  checkFit(reading, format);
  if (format === "text")
    return yield* readText(decodeText(watched(all, onBytes), encoding, warnings), reading);

  const bytes = joinBytes((await peek(all, maxBytes + 1)).head);
  checkBytes(bytes.length, maxBytes);
  if (format === "parquet") {
    const { readParquet } = await import("./parquet/parquet.ts");
    yield* readParquet(bytes, maxBytes, warnings);
  } else if (format === "transport") {
    const { readTransport } = await import("./sas-transport.ts");
    yield* readTransport(bytes, encoding, warnings);
  } else {
    const { readSheet } = await import("./workbook/workbook.ts");
    const lines = readSheet(bytes, sheet, maxBytes * wholeFileShare, warnings);
    yield* readGrid([lines.filter(({ place }) => place > skip)], "row", reading);
  }
}

async function* watched(
  source: AsyncIterable<Uint8Array>,
  onBytes?: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  let count = 0;
  for await (const chunk of source) {
    count += chunk.length;
    onBytes?.(count);
    yield chunk;
  }
}

export async function collectTable(
  source: Bytes,
  options: ReadOptions,
  maxBytes: number,
): Promise<ColumnTable> {
  const reading = startReading(options, maxBytes);
  const builder = new TableBuilder();
  for await (const batch of readBatches(source, reading, (count) => checkBytes(count, maxBytes)))
    builder.add(batch, maxBytes);
  return builder.finish(reading.notation, reading.warnings);
}

/** A part ends at whichever it reaches first, so that a reader can hold several however long the cells. */
const [streamedCells, streamedCharacters] = [50_000, 1_000_000];

function charactersIn({ rows }: Batch): number {
  let count = 0;
  for (const cells of rows) for (const cell of cells) if (typeof cell === "string") count += cell.length;
  return count;
}

/** The file in consecutive parts, at least one, in constant memory. Each has the warnings that arose since the last. */
export async function* streamTables(
  source: Bytes,
  options: ReadOptions,
  maxBytes: number,
): AsyncGenerator<ColumnTable> {
  const reading = startReading(options, maxBytes);
  let [builder, characters] = [new TableBuilder(), 0];
  for await (const batch of readBatches(source, reading)) {
    if (builder.length * batch.names.length >= streamedCells || characters >= streamedCharacters) {
      yield builder.finish(reading.notation, reading.warnings.splice(0));
      [builder, characters] = [new TableBuilder(), 0];
    }
    builder.add(batch);
    characters += charactersIn(batch);
  }
  yield builder.finish(reading.notation, reading.warnings);
}
