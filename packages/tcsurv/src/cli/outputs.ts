import { accessSync, constants, fstatSync, rmSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { TcsurvError } from "@tcsurv/core";
import type { ReportOptions } from "@tcsurv/report";
import { fileError } from "@tcsurv/table/node-internal";
import { writeSafely } from "../node/safe-write.ts";

/** The same for two paths to one file, through links or not. Devices and pipes have none, as they can be shared. */
function identityOf(path: string): string | undefined {
  try {
    const file = path === "-" ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return file.isFile() ? `${file.dev} ${file.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

/** Refuses, before any long work, an output that would overwrite an input or that cannot be written. */
export function checkOutputs(
  inputs: readonly (string | undefined)[],
  outputs: readonly (string | undefined)[],
): void {
  const taken = new Set(inputs.flatMap((path) => (path === undefined ? [] : (identityOf(path) ?? []))));
  for (const path of outputs) {
    if (path === undefined) continue;
    if (path === "" || path === "-")
      throw new TcsurvError("bad-option", `An output needs the path of a file, but it is "${path}".`);
    const identity = identityOf(path);
    if (identity && taken.has(identity)) {
      throw new TcsurvError(
        "bad-option",
        `The output ${JSON.stringify(path)} is also an input or another output. Choose another path.`,
      );
    }
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing?.isDirectory()) throw { code: "EISDIR" };
      accessSync(existing ? path : dirname(path), constants.W_OK);
    } catch (cause) {
      throw fileError("write", path, cause);
    }
    if (identity) taken.add(identity);
  }
}

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Signals are caught only while there is a temporary file to remove; at other times they stop the process at once. */
export async function writeOutput(
  path: string,
  content: Iterable<string> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  let temporary: string | undefined;
  const release = (): void => {
    for (const signal of signals) process.off(signal, stop);
  };
  const stop = (signal: NodeJS.Signals): void => {
    if (temporary) rmSync(temporary, { force: true });
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of signals) process.on(signal, stop);
  try {
    await writeSafely(path, content, (started) => {
      temporary = started;
    });
  } finally {
    release();
  }
}

/** What a report calls an input. Its folder is no business of those who are sent the report. */
export const sourceOf = (path: string): ReportOptions => (path === "-" ? {} : { source: basename(path) });
