import { type Cell, toCell, type ValueType } from "@tcsurv/dataset/internal";

// JSON.parse rounds a long number and forgets how any was written. So one that would not print back is carried as text,
// behind a mark that no well-formed text can begin with.

const mark = "\udfff";
const isMarked = (value: unknown): value is string => typeof value === "string" && value[0] === mark;

const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const mayChange = /NaN|[\d.]{16}|-0\b|(?:^|[:,[])\s*-?(?:\d+\.\d*0\b|[\d.]+[eE]|0\.0{6})/;

function withTokens(text: string, change: (token: string) => string): string {
  let changed = "";
  let passed = 0;
  for (const { 0: token, index } of text.matchAll(tokens)) {
    // Python writes a missing number as a bare NaN, which JSON does not allow.
    const next = token[0] === '"' ? token : token === "NaN" ? "null" : change(token);
    if (next === token) continue;
    changed += text.slice(passed, index) + next;
    passed = index + token.length;
  }
  return changed + text.slice(passed);
}

export function parseExactly(text: string): unknown {
  if (!mayChange.test(text)) return JSON.parse(text);
  try {
    return JSON.parse(withTokens(text, (token) => (printsBack(token) ? token : `"${mark}${token}"`)));
  } catch {
    // This throws too, and shows the user's own text.
    return JSON.parse(withTokens(text, String));
  }
}

/** Whether a double holds the number that a JSON token spells, to every digit that is written. */
export function fitsDouble(token: string): boolean {
  const value = Number(token);
  if (/^-?\d+$/.test(token)) return Number.isSafeInteger(value);
  if (String(value) === token) return true;
  const digitsOf = (text: string): string => text.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
  const digits = digitsOf(token);
  return (
    Number.isFinite(value) &&
    digits.length <= 17 &&
    digitsOf(value.toPrecision(Math.max(1, digits.length))) === digits
  );
}

/** Whether the text is a number as we would write it, which any reader of JSON can hold. */
export const printsBack = (text: string): boolean =>
  Number.isFinite(Number(text)) && String(Number(text)) === text && fitsDouble(text);

/** A long identifier or decimal would lose digits as a number. */
export const exactCell = (token: string): Cell => (fitsDouble(token) ? Number(token) : token);

function json(value: unknown): string {
  if (isMarked(value)) return value.slice(1);
  const text = JSON.stringify(value);
  return typeof value === "object" ? text.replace(/(?<!\\)"\\udfff([^"]*)"/g, "$1") : text;
}

/** For what `parseExactly` gives. */
export const jsonType: ValueType = {
  json,
  text: (value) => (isMarked(value) || typeof value === "object" ? json(value) : toCell(value)),
  cell: (value) => (isMarked(value) ? exactCell(value.slice(1)) : jsonType.text(value)),
};
