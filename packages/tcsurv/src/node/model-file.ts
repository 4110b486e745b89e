import { readFile, stat } from "node:fs/promises";
import { checkLimit } from "@tcsurv/dataset/internal";
import { fileError, maxBytes } from "@tcsurv/table/node-internal";
import type { LoadOptions } from "../format/decoders.ts";
import { loadModel } from "../model/load.ts";
import type { TcsurvModel } from "../model/model.ts";
import { writeSafely } from "./safe-write.ts";

export const modelText = (model: TcsurvModel): string[] => [JSON.stringify(model), "\n"];

/** Saves a model. Whatever goes wrong, a file already at `path` stays whole. */
export async function writeModel(path: string, model: TcsurvModel): Promise<void> {
  await writeSafely(path, modelText(model));
}

/** Opens a model's file. */
export async function readModel(path: string | URL, options?: LoadOptions): Promise<TcsurvModel> {
  return loadModel(await readText(path), options);
}

export async function readText(path: string | URL): Promise<string> {
  // Running out of heap cannot be caught. A model takes several times its size to check and open.
  const size = (await stat(path).catch(() => undefined))?.size ?? 0;
  checkLimit(
    `bytes in ${JSON.stringify(String(path))}`,
    size,
    Math.min(5e8, maxBytes() / 2),
    "Allow more memory (NODE_OPTIONS=--max-old-space-size=MB).",
  );
  return readFile(path, "utf8").catch((cause) => Promise.reject(fileError("read", path, cause)));
}
