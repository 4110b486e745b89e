import type { Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { Notation } from "@tcsurv/dataset/internal";
import * as v from "valibot";

/** Each is found from the file's content unless it is given. */
export interface ReadOptions {
  /** The name of a workbook's sheet, or its number from 1. By default the first that is visible and not empty. */
  readonly sheet?: string | number;
  /** The character between cells, or "spaces" for columns that are set apart by any number of them. */
  readonly delimiter?: string;
  /** The decimal mark. The other one is then taken to group thousands. */
  readonly decimal?: "." | ",";
  /** The text encoding, such as "windows-1250". */
  readonly encoding?: string;
  /** How many lines, or rows of a sheet, stand above the header. */
  readonly skip?: number;
}

/** One file being read. */
export interface Reading extends ReadOptions {
  readonly notation: Notation;
  readonly warnings: Warning[];
  readonly maxBytes: number;
}

export function startReading(options: ReadOptions, maxBytes: number): Reading {
  const entries = {
    sheet: v.optional(v.union([fields.text, fields.integer(1)], "a name, or a number from 1")),
    delimiter: v.optional(v.pipe(fields.text, v.regex(/^([^"\r\n]|spaces)$/, 'one character, or "spaces"'))),
    decimal: v.optional(fields.oneOf(".", ",")),
    encoding: v.optional(fields.text),
    skip: v.optional(fields.integer(0)),
  };
  const settings = parseOptions("readTable", entries, options);
  return { ...settings, notation: new Notation(settings.decimal), warnings: [], maxBytes };
}
