import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { unescape as decoded } from "node:querystring";
import { fileURLToPath } from "node:url";
import { getHeapStatistics } from "node:v8";
import { TcsurvError } from "@tcsurv/core";
import { messageOf } from "@tcsurv/core/support";
import type { Table } from "@tcsurv/dataset";
import { type ColumnTable, checkBytes, limits } from "@tcsurv/dataset/internal";
import type { ReadOptions } from "./options.ts";
import type { Source } from "./read.ts";

const faults = new Map([
  ["ENOENT", "there is no such file or folder. Check the path"],
  ["ENOTDIR", "part of the path is not a folder. Check the path"],
  ["EISDIR", "it is a folder. Name a file, or to read, a folder of Parquet files alone"],
  ["EACCES", "permission is denied. Change its permissions or choose another path"],
  ["EROFS", "the disk is read-only. Choose another path"],
  ["ENOSPC", "the disk is full. Free some space"],
]);

export function fileError(action: "read" | "write", path: string | URL, cause: unknown): TcsurvError {
  const fault = faults.get((cause as NodeJS.ErrnoException).code ?? "") ?? messageOf(cause);
  return new TcsurvError(`cannot-${action}`, `Cannot ${action} ${JSON.stringify(String(path))}: ${fault}.`, {
    cause,
  });
}

async function* bytesOf(path: string | URL): AsyncGenerator<Uint8Array> {
  try {
    yield* path === "-" ? process.stdin : createReadStream(path);
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

/** A folder is read as Spark and pandas write one: folders named column=value, beside files whose names begin with _ or a dot. */
async function sourceAt(path: string | URL): Promise<Source> {
  if (path === "-" || !(await stat(path).catch(() => undefined))?.isDirectory()) return bytesOf(path);
  const folder = typeof path === "string" ? path : fileURLToPath(path);
  const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch((cause) =>
    Promise.reject(fileError("read", path, cause)),
  );
  const paths = entries
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)))
    .filter((file) => !file.split(sep).some((name) => /^[._]/.test(name)));
  if (paths.length === 0 || !paths.every((file) => /\.(parquet|pq)$/i.test(file)))
    throw fileError("read", path, { code: "EISDIR" });
  const valuesIn = (file: string): Map<string, string> =>
    new Map(
      file
        .split(sep)
        .slice(0, -1)
        .flatMap((name) => {
          const [, column, value] = /^([^=]+)=(.*)$/s.exec(name) ?? [];
          return column
            ? [[decoded(column), value === "__HIVE_DEFAULT_PARTITION__" ? "" : decoded(value)] as const]
            : [];
        }),
    );
  return {
    parts: paths
      .sort()
      .map((file) => ({ path: file, values: valuesIn(file), bytes: () => bytesOf(join(folder, file)) })),
  };
}

/** Running out of heap cannot be caught, so a small heap lowers the limit. Part of it is never available for data. */
export function maxBytes(): number {
  return Math.min(limits.bytes, Math.max(1e6, (getHeapStatistics().heap_size_limit - 80e6) / 4));
}

/** Reads a data file, or standard input for "-": text, .xlsx, Parquet, .xpt, JSON or JSON Lines, gzipped or not. */
export async function readTable(path: string | URL, options: ReadOptions = {}): Promise<Table> {
  return readWhole(path, options, false);
}

/** For rows that will be written again, this keeps their values as the file held them too. */
export async function readWhole(
  path: string | URL,
  options: ReadOptions,
  keepsOriginals: boolean,
): Promise<ColumnTable> {
  // A file that cannot be examined cannot be read either, and is reported then.
  const file = await stat(path).catch(() => undefined);
  checkBytes(file?.size ?? 0, maxBytes());
  const { collectTable } = await import("./read.ts");
  return collectTable(await sourceAt(path), options, maxBytes(), keepsOriginals);
}

export async function* streamFile(path: string, options: ReadOptions): AsyncGenerator<ColumnTable> {
  const { streamTables } = await import("./read.ts");
  yield* streamTables(await sourceAt(path), options, maxBytes());
}
