import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import * as v from "valibot";
import { checkBytes, limits, wholeFileShare } from "../limits.ts";
import type { ColumnTable, Table } from "../table.ts";
import { type Batch, TableBuilder } from "./builder.ts";
import { findDelimiter, readDelimited } from "./delimited.ts";
import { readSheet } from "./excel.ts";
import { readGrid } from "./grid.ts";
import { isJson, isJsonLines, readJson, readJsonLines } from "./json.ts";
import { Notation } from "./notation.ts";
import { chunkSize, gunzip, inChunks, joinBytes, peek } from "./streams.ts";
import { decodeText } from "./text.ts";

/** Each is found from the file's content unless it is given. */
export interface ReadOptions {
  /** The name of a workbook's sheet, or its number from 1. By default the first that is not empty. */
  readonly sheet?: string | number;
  /** The character between cells. */
  readonly delimiter?: string;
  /** The decimal mark. The other one is then taken to group thousands. */
  readonly decimal?: "." | ",";
  /** The text encoding, such as "windows-1250". */
  readonly encoding?: string;
}

type Bytes = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** One file being read. */
interface Reading extends ReadOptions {
  readonly notation: Notation;
  readonly warnings: Warning[];
  readonly maxBytes: number;
}

function startReading(options: ReadOptions, maxBytes: number): Reading {
  const entries = {
    sheet: v.optional(v.union([fields.text, fields.integer(1)], "a name, or a number from 1")),
    delimiter: v.optional(v.pipe(fields.text, v.regex(/^[^"\r\n]$/, "one character"))),
    decimal: v.optional(fields.oneOf(".", ",")),
    encoding: v.optional(fields.text),
  };
  const settings = parseOptions("readTable", entries, options);
  return { ...settings, notation: new Notation(settings.decimal), warnings: [], maxBytes };
}

const startsWith = (bytes: Uint8Array, ...signature: number[]): boolean =>
  signature.every((byte, i) => bytes[i] === byte);

/** The format is told from the content, never from the file's name. */
async function* readBatches(
  source: Bytes,
  reading: Reading,
  onBytes?: (count: number) => void,
): AsyncGenerator<Batch> {
  const { warnings, notation } = reading;
  let { head, all } = await peek(inChunks(source), 4);
  if (startsWith(joinBytes(head), 0x1f, 0x8b)) ({ head, all } = await peek(inChunks(gunzip(all)), 4));
  const start = joinBytes(head);

  if (startsWith(start, 0x50, 0x4b, 3, 4))
    return yield* readGrid(
      [await readSheet(all, reading.sheet, reading.maxBytes * wholeFileShare, warnings)],
      "row",
      warnings,
    );
  if (startsWith(start, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw new TcsurvError(
      "bad-file",
      "This is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.",
    );
  }
  if (reading.sheet !== undefined)
    throw new TcsurvError(
      "bad-option",
      "`sheet` is for .xlsx workbooks, and this file is not one. Leave it out.",
    );

  const text = await peek(decodeText(watched(all, onBytes), reading.encoding, warnings), 8 * chunkSize);
  const sample = text.head.join("");
  if (isJson(sample))
    return yield* isJsonLines(sample) ? readJsonLines(text.all) : readJson(text.all, reading.maxBytes);
  notation.delimiter = reading.delimiter ?? findDelimiter(sample, text.isWhole);
  yield* readGrid(readDelimited(text.all, notation.delimiter), "line", warnings);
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

const streamedCells = 50_000;

/** The file in consecutive parts, at least one, in constant memory. Each has the warnings that arose since the last. */
export async function* streamTables(
  source: Bytes,
  options: ReadOptions,
  maxBytes: number,
): AsyncGenerator<ColumnTable> {
  const reading = startReading(options, maxBytes);
  let builder = new TableBuilder();
  for await (const batch of readBatches(source, reading)) {
    if (builder.length * batch.names.length >= streamedCells) {
      yield builder.finish(reading.notation, reading.warnings.splice(0));
      builder = new TableBuilder();
    }
    builder.add(batch);
  }
  yield builder.finish(reading.notation, reading.warnings);
}

/** Reads a file's content: delimited text, .xlsx, JSON or JSON Lines, gzipped or not. It also runs in a browser. */
export async function parseTable(
  content: string | Uint8Array | AsyncIterable<Uint8Array>,
  options: ReadOptions = {},
): Promise<Table> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  if (bytes instanceof Uint8Array) return collectTable([bytes], options, limits.bytes);
  if (bytes?.[Symbol.asyncIterator]) return collectTable(bytes, options, limits.bytes);
  throw new TcsurvError(
    "bad-data",
    "parseTable takes a file's content: text, a Uint8Array, or a stream of them.",
  );
}
