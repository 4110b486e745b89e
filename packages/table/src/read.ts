import { TcsurvError, type Warning } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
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

/** A file, or the files of a folder, each with the values that its path gives to all its rows. */
export type Source =
  | Bytes
  | {
      readonly parts: readonly {
        readonly path: string;
        readonly values: ReadonlyMap<string, string>;
        bytes(): Bytes;
      }[];
    };

async function* readSource(
  source: Source,
  reading: Reading,
  onBytes?: (count: number) => void,
): AsyncGenerator<Batch> {
  if (!("parts" in source)) return yield* readBatches(source, reading, onBytes);
  let first: readonly string[] | undefined;
  let passed = 0;
  for (const { path, values, bytes } of source.parts) {
    const warnings: Warning[] = [];
    for await (const batch of readBatches(bytes(), { ...reading, warnings })) {
      const own = [...batch.names, ...[...values.keys()].filter((name) => !batch.names.includes(name))];
      first ??= own;
      const places = first.map((name, j) => (own[j] === name ? j : own.indexOf(name)));
      if (own.length !== first.length || places.includes(-1))
        throw new TcsurvError(
          "bad-file",
          `${quoted(path)} has other columns than the folder's first file. Move it out of the folder.`,
        );
      const rows = batch.rows.map((cells) =>
        places.map((j) => (j < batch.names.length ? (cells[j] ?? "") : (values.get(own[j]) as string))),
      );
      const { originals } = batch;
      yield {
        names: first,
        rows,
        places: rows.map(() => ++passed),
        unit: "row",
        originals: originals && {
          types: places.map((j) => originals.types[j]),
          rows: originals.rows.map((stored) => places.map((j) => stored[j])),
        },
      };
    }
    if (path === source.parts[0].path) reading.warnings.push(...warnings);
    else
      reading.warnings.push(
        ...warnings
          .filter(({ code }) => code !== "time-unit")
          .map((warning) => ({ ...warning, message: `${quoted(path)}: ${warning.message}` })),
      );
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
  source: Source,
  options: ReadOptions,
  maxBytes: number,
  keepsOriginals = false,
): Promise<ColumnTable> {
  return collectReading(source, startReading(options, maxBytes), keepsOriginals);
}

/** For a caller that wants to know afterwards how the file was written. */
export async function collectReading(
  source: Source,
  reading: Reading,
  keepsOriginals: boolean,
): Promise<ColumnTable> {
  const { maxBytes } = reading;
  const builder = new TableBuilder({ keepsOriginals });
  for await (const batch of readSource(source, reading, (count) => checkBytes(count, maxBytes)))
    builder.add(batch, maxBytes);
  return builder.finish(reading.notation, reading.warnings);
}

/** A part ends at whichever it reaches first, so that a reader can hold several however long the cells. */
const streamedCells = 50_000;
const streamedCharacters = 1_000_000;

/** The file in consecutive parts, at least one, in constant memory. Each has the warnings that arose since the last. */
export async function* streamTables(
  source: Source,
  options: ReadOptions,
  maxBytes: number,
): AsyncGenerator<ColumnTable> {
  const reading = startReading(options, maxBytes);
  let builder = new TableBuilder({ keepsOriginals: true });
  for await (const batch of readSource(source, reading)) {
    if (builder.length * batch.names.length >= streamedCells || builder.characters >= streamedCharacters) {
      yield builder.finish(reading.notation, reading.warnings.splice(0));
      builder = new TableBuilder({ keepsOriginals: true });
    }
    builder.add(batch, Math.max(maxBytes, 2e7));
  }
  yield builder.finish(reading.notation, reading.warnings);
}
