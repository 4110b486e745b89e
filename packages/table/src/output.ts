import type { ColumnTable } from "@tcsurv/dataset/internal";
import { printsBack } from "./json-values.ts";
import { declarationOf } from "./parquet/declaration.ts";
import type { OutputColumn, Spool } from "./parquet/write.ts";

// Columns on their way out to a format with types.

export type { OutputColumn, Spool };

type Column = ColumnTable["columns"][number];

const usualKinds = ["string", "boolean", "integer", "unsigned", "number"] as const;
const isBoolean = (text: string): boolean => text === "true" || text === "false";

/**
 * Gives the consecutive parts of one column their values unchanged. A text file has no types, so its cells stay text unless
 * those of the first part with any are all numbers that print back as they were written, or all true and false.
 */
export function passThrough(): (name: string, column: Column) => OutputColumn {
  let isBare: ((text: string) => boolean) | undefined;
  return (name, { length, cell, original }) => {
    const rows = Array.from({ length }, (_, row) => row);
    if (original) {
      const values = rows.map(original.valueAt);
      const types = length > 0 ? [...new Set(rows.map(original.typeAt))] : [original.type];
      const declarations = types.flatMap((type) => declarationOf(type) ?? []);
      return {
        name,
        json: values.map((value, row) => (value === null ? "null" : original.typeAt(row).json(value))),
        kinds: [...usualKinds, "json"],
        ...(declarations.length > 0 && { stored: { declarations, values } }),
      };
    }
    const cells = rows.map(cell);
    const filled = cells.filter((own) => own !== "");
    if (filled.length > 0)
      isBare ??=
        [printsBack, isBoolean].find((test) => filled.every((own) => typeof own === "number" || test(own))) ??
        (() => false);
    return {
      name,
      json: cells.map((own) =>
        own === "" ? "null" : typeof own === "string" && isBare?.(own) ? own : JSON.stringify(own),
      ),
      kinds: [...usualKinds, "text"],
    };
  };
}

export function jsonLinesOf(columns: readonly OutputColumn[]): string {
  const keys = columns.map(({ name }) => JSON.stringify(name));
  return columns[0].json
    .map((_, row) => `{${columns.map(({ json }, j) => `${keys[j]}:${json[row]}`).join(",")}}\n`)
    .join("");
}

/** The writer is loaded only when it is needed. */
export async function* parquetOf(
  parts: AsyncIterable<readonly OutputColumn[]>,
  spool: Spool,
): AsyncGenerator<Uint8Array> {
  yield* (await import("./parquet/write.ts")).writeParquet(parts, spool);
}
