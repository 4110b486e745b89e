import { stat } from "node:fs/promises";
import type { ColumnTable } from "@tcsurv/dataset/internal";
import type { ReadOptions } from "@tcsurv/table";
import { streamFile } from "@tcsurv/table/node-internal";

/**
 * A file's parts. If `look` returns true for the first, it is shown them all before any is given. A file is then read
 * twice, and a pipe is held in memory.
 */
export async function* streamAfterLook(
  path: string,
  options: ReadOptions,
  look: (part: ColumnTable) => boolean,
): AsyncGenerator<ColumnTable> {
  const source = await stat(path).catch(() => undefined);
  const canReadAgain = path !== "-" && (source?.isFile() || source?.isDirectory());
  const held: ColumnTable[] = [];
  let isLooking = true;
  for await (const part of streamFile(path, options)) {
    isLooking &&= look(part);
    if (!isLooking) yield part;
    else if (!canReadAgain) held.push(part);
  }
  if (isLooking) yield* canReadAgain ? streamFile(path, options) : held;
}
