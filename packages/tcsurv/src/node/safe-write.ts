import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileError } from "@tcsurv/table/node-internal";

/**
 * Writes beside the target and renames, so that a failure or an interrupt leaves the old file whole.
 * `onStart` is told the temporary path, to remove it if the process is stopped.
 */
export async function writeSafely(
  path: string,
  content: Iterable<string> | AsyncIterable<string>,
  onStart?: (temporary: string) => void,
): Promise<void> {
  const checked = <T>(step: Promise<T>): Promise<T> =>
    step.catch((cause) => Promise.reject(fileError("write", path, cause)));
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe must be written to, never replaced.
  const isSpecial = existing !== undefined && !existing.isFile();
  const target = existing && !isSpecial ? await checked(realpath(path)) : path;
  const temporary = isSpecial
    ? undefined
    : join(dirname(target), `.${basename(target).slice(0, 100)}.${crypto.randomUUID()}.tmp`);
  if (temporary) onStart?.(temporary);

  const file = await checked(open(temporary ?? path, temporary ? "wx" : "w", existing?.mode));
  try {
    for await (const text of content) await checked(file.writeFile(text));
    if (temporary) await checked(file.sync());
    await checked(file.close());
    if (temporary) await checked(rename(temporary, target));
  } catch (error) {
    await file.close().catch(() => {});
    if (temporary) await rm(temporary, { force: true });
    throw error;
  }
}
