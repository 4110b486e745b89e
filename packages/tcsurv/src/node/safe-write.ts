import { open, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileError } from "@tcsurv/table/node-internal";

/** Wraps each step of writing a file, so that a failure names the path and the way out. */
export function writingTo(path: string): <T>(step: Promise<T>) => Promise<T> {
  return (step) => step.catch((cause) => Promise.reject(fileError("write", path, cause)));
}

/** The file that a write to `path` would reach. A link is followed even if nothing is at its end yet. */
async function targetOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    const link = await readlink(path).catch(() => undefined);
    return link === undefined ? path : targetOf(resolve(await realpath(dirname(path)), link));
  }
}

/**
 * Writes beside the target and renames, so that a failure or an interrupt leaves the old file whole.
 * `onStart` is told the temporary path, to remove it if the process is stopped.
 */
export async function writeSafely(
  path: string,
  content: Iterable<string> | AsyncIterable<string | Uint8Array>,
  onStart?: (temporary: string) => void,
): Promise<void> {
  const orFileError = writingTo(path);
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe must be written to, never replaced.
  const isSpecial = existing !== undefined && !existing.isFile();
  const target = isSpecial ? path : await orFileError(targetOf(path));
  const temporary = isSpecial
    ? undefined
    : join(dirname(target), `.${basename(target).slice(0, 100)}.${crypto.randomUUID()}.tmp`);
  if (temporary) onStart?.(temporary);

  const file = await orFileError(open(temporary ?? path, temporary ? "wx" : "w", existing?.mode));
  try {
    if (temporary && existing) {
      // Only root may give a file away, and some file systems have no modes. The umask can only have narrowed it.
      await file.chown(existing.uid, existing.gid).catch(() => {});
      await file.chmod(existing.mode).catch(() => {});
    }
    for await (const text of content) await orFileError(file.writeFile(text));
    if (temporary) await orFileError(file.sync());
    await orFileError(file.close());
    if (temporary) await orFileError(rename(temporary, target));
  } catch (error) {
    await file.close().catch(() => {});
    if (temporary) await rm(temporary, { force: true });
    throw error;
  }
}
