import { TcsurvError } from "@tcsurv/core";
import type { Table } from "@tcsurv/dataset";
import { limits } from "@tcsurv/dataset/internal";
import type { ReadOptions } from "./options.ts";

/** Reads a file's content: text, .xlsx, Parquet, .xpt, JSON or JSON Lines, gzipped or not. It also runs in a browser. */
export async function parseTable(
  content: string | Uint8Array | AsyncIterable<Uint8Array>,
  options: ReadOptions = {},
): Promise<Table> {
  // The readers are loaded only now, so that a program that has its rows as objects never pays for them.
  const { collectTable } = await import("./read.ts");
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  if (bytes instanceof Uint8Array) return collectTable([bytes], options, limits.bytes);
  if (bytes?.[Symbol.asyncIterator]) return collectTable(bytes, options, limits.bytes);
  throw new TcsurvError(
    "bad-data",
    "parseTable takes a file's content: text, a Uint8Array, or a stream of them.",
  );
}
