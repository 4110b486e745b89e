import { randomUUID } from "node:crypto";
import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { writingTo } from "./safe-write.ts";

/** Takes all the items, and only then gives them back. All but the first wait in a temporary file, so memory stays constant. */
export async function* spooled<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  const path = join(tmpdir(), `tcsurv-${randomUUID()}`);
  const orFileError = writingTo(path);
  const held: Item[] = [];
  const sizes: number[] = [];
  let file: FileHandle | undefined;
  try {
    for await (const item of items) {
      if (held.length === 0) {
        held.push(item);
        continue;
      }
      if (!file) {
        file = await orFileError(open(path, "wx+", 0o600));
        // It lasts while it is open, and nothing is left behind however the process ends.
        await orFileError(rm(path));
      }
      const bytes = serialize(item);
      await orFileError(file.appendFile(bytes));
      sizes.push(bytes.length);
    }
    yield* held;
    let position = 0;
    for (const size of sizes) {
      const bytes = Buffer.alloc(size);
      await file?.read(bytes, 0, size, position);
      position += size;
      yield deserialize(bytes);
    }
  } finally {
    await file?.close();
  }
}
