import { readFile } from "node:fs/promises";
import { fileError } from "@tcsurv/table/node-internal";
import type { LoadOptions } from "../format/decoders.ts";
import { loadModel } from "../model/load.ts";
import type { TcsurvModel } from "../model/model.ts";
import { writeSafely } from "./safe-write.ts";

export const modelText = (model: TcsurvModel): string[] => [JSON.stringify(model), "\n"];

/** Saves a model. Whatever goes wrong, a file already at `path` stays whole. */
export async function writeModel(path: string, model: TcsurvModel): Promise<void> {
  await writeSafely(path, modelText(model));
}

export async function readModel(path: string | URL, options?: LoadOptions): Promise<TcsurvModel> {
  return loadModel(await readText(path), options);
}

export function readText(path: string | URL): Promise<string> {
  return readFile(path, "utf8").catch((cause) => Promise.reject(fileError("read", path, cause)));
}
