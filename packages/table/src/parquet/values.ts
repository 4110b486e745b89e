import { type Cell, toCell, type ValueType } from "@tcsurv/dataset/internal";
import type { SchemaElement, SchemaTree } from "hyparquet";
import { DEFAULT_PARSERS, parseFloat16 } from "hyparquet/src/convert.js";
import { exactCell, jsonType, parseExactly } from "../json-values.ts";
import { isText, keyAt, meaningOf } from "./bare-schema.ts";

// What the values that Parquet stores mean.

/** Values that JSON writes as text. */
const worded = (text: (value: unknown) => Cell, cell = text): ValueType => ({
  cell,
  text,
  json: (value) => JSON.stringify(text(value)),
});

/** Numbers that are given by their digits. */
const exact = (digits: (value: unknown) => string): ValueType => ({
  cell: (value) => exactCell(digits(value)),
  text: digits,
  json: digits,
});

function floating(numberOf: (value: unknown) => number): ValueType {
  const cell = (value: unknown): Cell => toCell(numberOf(value));
  const json = (value: unknown): string => {
    const number = numberOf(value);
    // JSON has no infinite number, and null would make it a gap.
    return Math.abs(number) === Infinity ? `"${number}"` : JSON.stringify(number);
  };
  return { cell, text: cell, json };
}

const whole: ValueType = { cell: toCell, text: toCell, json: String };

/** The shortest decimal that gives this 32-bit float, so that 0.1 is the 0.1 of a text file. */
function shortestFloat(stored: unknown): number {
  const value = stored as number;
  for (let digits = 6; digits <= 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}

const viewOf = (bytes: unknown): DataView => {
  const { buffer, byteOffset, length } = bytes as Uint8Array;
  return new DataView(buffer, byteOffset, length);
};

const hexadecimal = (bytes: unknown): string =>
  Array.from(bytes as Uint8Array, (byte) => byte.toString(16).padStart(2, "0")).join("");

function decimalText(stored: unknown, scale: number): string {
  const units =
    stored instanceof Uint8Array
      ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${hexadecimal(stored)}`))
      : BigInt(stored as number | bigint);
  const digits = String(units < 0 ? -units : units).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${units < 0 ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

/** Months have no fixed length, so an interval with any stays text, which is refused only where a time is needed. */
function intervalCell(bytes: unknown): Cell {
  const view = viewOf(bytes);
  const months = view.getUint32(0, true);
  const days = view.getUint32(4, true) + view.getUint32(8, true) / 86_400e3;
  return months > 0 ? `${months} months ${days} days` : days;
}

const dayCell = (days: unknown): Cell => toCell(new Date(86_400e3 * (days as number)));

const ticksInMillisecond = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

function tickOf({ converted_type: converted, logical_type: logical }: SchemaElement): number {
  if (logical && "unit" in logical) return ticksInMillisecond[logical.unit];
  return converted?.endsWith("MICROS") ? 1e3 : 1;
}

/** With as many digits as it takes. One beyond the calendar, as some databases write for "never", is a gap. */
function moments(ticksOf: (value: unknown) => bigint, tick: number, isUtc: boolean): ValueType {
  const perMillisecond = BigInt(tick);
  const cell = (value: unknown): string => {
    const ticks = ticksOf(value);
    const rest = ((ticks % perMillisecond) + perMillisecond) % perMillisecond;
    const text = String(toCell(new Date(Number((ticks - rest) / perMillisecond))));
    return rest > 0 ? text.replace("Z", `${String(perMillisecond + rest).slice(1)}Z`) : text;
  };
  return worded((value) => cell(value).replace("Z", isUtc ? "Z" : "") || String(ticksOf(value)), cell);
}

const julianEpoch = 2_440_588;

function nanosecondsOfInt96(bytes: unknown): bigint {
  const view = viewOf(bytes);
  return BigInt(view.getInt32(8, true) - julianEpoch) * 86_400_000_000_000n + view.getBigInt64(0, true);
}

/** fastparquet writes a duration as a time of day. */
export const isDuration = (element: SchemaElement): boolean =>
  /^(TIME|TIME_\w+|INTERVAL)$/.test(meaningOf(element));

export const inDays = (ticksInDay: number): ValueType => floating((ticks) => Number(ticks) / ticksInDay);

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Bytes that are text, which older writers did not declare. */
export const undeclaredText: ValueType = worded((bytes) => decoder.decode(bytes as Uint8Array));

export const looksLikeText = (bytes: unknown): boolean =>
  !/[^\P{Cc}\t\n\r]|\ufffd/u.test(decoder.decode(bytes as Uint8Array));

function leafType(element: SchemaElement): ValueType {
  const { type, logical_type: logical } = element;
  const meaning = meaningOf(element);
  if (meaning === "JSON") {
    const parsed = (text: unknown): unknown => parseExactly((text as string).replace(/^\ufeff/, ""));
    return {
      cell: (text) => jsonType.cell(parsed(text) ?? ""),
      text: (text) => jsonType.text(parsed(text) ?? ""),
      json: (text) => jsonType.json(parsed(text)),
    };
  }
  if (isText(element)) return worded(String);
  if (meaning === "DECIMAL")
    return exact((value) =>
      decimalText(value, (logical?.type === "DECIMAL" ? logical.scale : element.scale) ?? 0),
    );
  if (meaning === "DATE")
    return worded((days) => String(dayCell(days)).split("T")[0] || String(days), dayCell);
  if (meaning.startsWith("TIMESTAMP"))
    return moments(
      (ticks) => ticks as bigint,
      tickOf(element),
      logical?.type !== "TIMESTAMP" || logical.isAdjustedToUTC,
    );
  if (type === "INT96") return moments(nanosecondsOfInt96, ticksInMillisecond.NANOS, true);
  if (meaning === "INTERVAL") return worded(intervalCell);
  if (isDuration(element)) return inDays(86_400e3 * tickOf(element));
  if (meaning === "UUID") return worded((bytes) => DEFAULT_PARSERS.uuidFromBytes(bytes as Uint8Array));
  if (meaning === "FLOAT16") return floating((bytes) => parseFloat16(bytes as Uint8Array) as number);
  if (meaning.startsWith("UINT") || (logical?.type === "INTEGER" && !logical.isSigned))
    return exact((value) =>
      String(BigInt.asUintN(type === "INT64" ? 64 : 32, BigInt(value as number | bigint))),
    );
  if (type === "FLOAT" || type === "DOUBLE") return floating(type === "FLOAT" ? shortestFloat : Number);
  return type?.endsWith("BYTE_ARRAY") ? worded(hexadecimal) : whole;
}

type JsonWriter = (value: unknown) => string;

const memberOf = (group: unknown, k: number): unknown => (group as Record<string, unknown>)[keyAt(k)];
const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === "REPEATED";

const orNull =
  (write: JsonWriter): JsonWriter =>
  (value) =>
    (value ?? null) === null ? "null" : write(value);

const listOf =
  (write: JsonWriter, [open, close] = "[]"): JsonWriter =>
  (items) =>
    `${open}${(items as unknown[]).map(write).join(",")}${close}`;

const jsonWriterOf = (node: SchemaTree): JsonWriter =>
  orNull(isRepeated(node) ? listOf(itemWriterOf(node)) : itemWriterOf(node));

/** For one value of a node, whether or not it repeats. */
function itemWriterOf({ element, children }: SchemaTree): JsonWriter {
  if (children.length === 0) return leafType(element).json;
  const meaning = meaningOf(element);
  if (meaning === "VARIANT") return (value) => String(toCell([value])).slice(1, -1);
  const [entries] = children;
  if (/^(LIST|MAP)/.test(meaning) && children.length === 1 && isRepeated(entries)) {
    const [first, second] = entries.children.map(jsonWriterOf);
    const pair: JsonWriter = (entry) =>
      `${first(memberOf(entry, 0)).replace(/^[^"].*/s, (key) => JSON.stringify(key))}:${second(memberOf(entry, 1))}`;
    const write =
      entries.children.length === 1
        ? listOf((entry) => first(memberOf(entry, 0)))
        : meaning === "LIST"
          ? jsonWriterOf(entries)
          : listOf(pair, "{}");
    return (group) => write(memberOf(group, 0));
  }
  const writers = children.map(jsonWriterOf);
  return (group) =>
    `{${children.map(({ element: { name } }, k) => `${JSON.stringify(name)}:${writers[k](memberOf(group, k))}`).join(",")}}`;
}

/** For a column's values as the bare schema gives them. Nested ones are read as JSON. */
export function valueTypeOf(node: SchemaTree): ValueType {
  if (node.children.length === 0 && !isRepeated(node)) return leafType(node.element);
  const json = jsonWriterOf(node);
  const text = meaningOf(node.element) === "VARIANT" ? toCell : json;
  return { cell: text, text, json };
}
