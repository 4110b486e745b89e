import { TcsurvError } from "@tcsurv/core";
import { messageOf } from "@tcsurv/core/support";
import {
  type Batch,
  batchOfObjects,
  checkBytes,
  checkRows,
  isRecord,
  objectReader,
  wholeFileShare,
} from "@tcsurv/dataset/internal";
import { jsonType, parseExactly } from "../json-values.ts";
import { inLines } from "./lines.ts";

export function isJson(sample: string): boolean {
  return /^\s*(\[\s*[[\]{]|\{\s*["}])/.test(sample);
}

/** Whether the first line is a whole object, and either has a line after it or is plainly one row. */
export function isJsonLines(sample: string): boolean {
  const [first, second] = sample.trim().split(/\n\s*/, 2);
  try {
    const value: unknown = parseExactly(first);
    return (
      isRecord(value) &&
      (second !== undefined ||
        Object.values(value).every((cell) => typeof cell !== "object" || cell === null))
    );
  } catch {
    return false;
  }
}

function parseJson(text: string, what: string): unknown {
  try {
    return parseExactly(text);
  } catch (cause) {
    throw new TcsurvError(
      "bad-file",
      `${what} is not valid JSON (${messageOf(cause).replace(/\s+/g, " ")}). Mend it or export the data again.`,
      { cause },
    );
  }
}

export async function* readJsonLines(text: AsyncIterable<string>, maxBytes: number): AsyncGenerator<Batch> {
  const read = objectReader("line", maxBytes, jsonType);
  let passed = 0;
  for await (const texts of inLines(text)) {
    const lines = texts.map((line) => ({ line, place: ++passed })).filter(({ line }) => line.trim() !== "");
    yield read(
      lines.map(({ line, place }) => parseJson(line, `Line ${place}`)),
      lines.map(({ place }) => place),
    );
  }
}

export async function* readJson(text: AsyncIterable<string>, maxBytes: number): AsyncGenerator<Batch> {
  let whole = "";
  let objects = 0;
  for await (const chunk of text) {
    whole += chunk;
    objects += chunk.match(/[[{]/g)?.length ?? 0;
    checkBytes(whole.length, maxBytes * wholeFileShare);
    checkRows(objects - 1, maxBytes);
  }
  yield batchOfObjects(objectsIn(parseJson(whole, "The file")), maxBytes, jsonType);
}

/** The layouts that R and pandas write: a list of rows, perhaps inside an object; names beside rows; or one entry a column. */
function objectsIn(json: unknown): unknown[] {
  if (!isRecord(json)) return json as unknown[];
  const { columns, data } = json;
  if (
    Array.isArray(columns) &&
    Array.isArray(data) &&
    data.every((cells) => Array.isArray(cells) && cells.length === columns.length)
  ) {
    return data.map((cells) => Object.fromEntries(columns.map((name, j) => [name, cells[j]])));
  }
  const values = Object.values(json);
  const lists = values.filter((value) => Array.isArray(value) && isRecord(value[0]));
  if (lists.length === 1) return lists[0] as unknown[];
  if (values.every((value) => typeof value !== "object" || value === null)) return [json];

  const indices = values.map((value) =>
    typeof value === "object" && value !== null ? Object.keys(value) : [],
  );
  if (lists.length > 1 || indices.some((keys) => String(keys) !== String(indices[0]))) {
    throw new TcsurvError(
      "bad-file",
      "The JSON is not one table. Give a list of objects, one for each row, or columns of equal length.",
    );
  }
  const entries = Object.entries(json as Record<string, Record<string, unknown>>);
  return indices[0].map((index) =>
    Object.fromEntries(entries.map(([name, column]) => [name, column[index]])),
  );
}
