import type { Features } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { quoted, rounded } from "@tcsurv/core/support";
import * as v from "valibot";
import { flagOf, keyOf, sameAnswerIn, signOf } from "../cells/cells.ts";
import { asYears } from "../outcome/dated.ts";
import {
  type Column,
  keysOf,
  largestValue,
  refuseCells,
  refuseUncalculated,
  withMissing,
} from "../table/column.ts";
import { checkLimit, limits } from "../table/limits.ts";
import { type Rows, tableOf } from "../table/objects.ts";

/** A column that enters as it is. A flag also takes yes and no. */
export interface NumberEncoding {
  readonly kind: "number" | "flag";
  readonly name: string;
  /** The training rows' median, which stands in for a missing value. */
  readonly fill: number;
  readonly min: number;
  readonly max: number;
  /** Whether a second feature marks the missing values. */
  readonly marksMissing: boolean;
  /** Any currency sign that its numbers had, and for a flag the letters among its spellings. */
  readonly signs?: string;
  /** If the column holds dates, which enter as years such as 2021.5: how they are written. */
  readonly dates?: { readonly order?: "dmy" | "mdy" };
  /** With `curves`: the time at which it holds each row's survival. */
  readonly survivalAt?: number;
  /** With `curves`: whether it serves only the censoring curve, so that a later table may lack it. */
  readonly isOptional?: boolean;
  /** The user's own spellings of missing. */
  readonly missing?: readonly string[];
}

/** A column with one indicator for each level but the first, and one shared by the pooled levels. */
export interface CategoryEncoding {
  readonly kind: "category";
  readonly name: string;
  /** In lower case. The first is the most common, and stands in for a missing value. */
  readonly levels: readonly string[];
  readonly pooled: readonly string[];
  /** The levels that the file writes otherwise, as with capitals. */
  readonly spellings?: readonly string[];
  /** As for a number. */
  readonly isOptional?: boolean;
  readonly marksMissing: boolean;
  /** The user's own spellings of missing. */
  readonly missing?: readonly string[];
}

/** How one column becomes features. */
export type ColumnEncoding = NumberEncoding | CategoryEncoding;

/** How columns become features. It is plain JSON, and is saved with the model. */
export type Encoding = readonly ColumnEncoding[];

const common = {
  name: fields.text,
  marksMissing: fields.flag,
  isOptional: v.optional(fields.flag),
  missing: v.optional(v.array(fields.text)),
};
const { finite, text } = fields;

export const encodingSchema: v.GenericSchema<Encoding> = v.array(
  v.union([
    v.object({
      kind: fields.oneOf("number", "flag"),
      ...common,
      fill: finite,
      min: finite,
      max: finite,
      signs: v.optional(text),
      survivalAt: v.optional(finite),
      dates: v.optional(v.object({ order: v.optional(fields.oneOf("dmy", "mdy")) })),
    }),
    v.object({
      kind: v.literal("category"),
      ...common,
      levels: v.pipe(v.array(text), v.minLength(1)),
      pooled: v.array(text),
      spellings: v.optional(v.array(text)),
    }),
  ]),
);

/** A level as the fit's file wrote it. */
export const spelledLevel = ({ spellings }: Pick<CategoryEncoding, "spellings">, level: string): string =>
  spellings?.find((spelling) => keyOf(spelling) === level) ?? level;

/** The names of the features that one column becomes. */
export function featureNames(column: ColumnEncoding): string[] {
  const { name } = column;
  const own =
    column.kind === "category"
      ? [...column.levels.slice(1), ...(column.pooled.length > 0 ? ["(rare)"] : [])].map(
          (level) => `${name}=${level}`,
        )
      : [name];
  return column.marksMissing ? [...own, `${name} is missing`] : own;
}

/** Told of each row whose value was not taken as it stood, or lies where the model has seen nothing. */
export type NoteTaker = (
  row: number,
  column: string,
  code: "missing" | "column-absent" | "unseen-level" | "out-of-range",
  note: string,
) => void;

export function encodeWithNotes(encoding: Encoding, rows: Rows, note?: NoteTaker): Features {
  const table = tableOf(rows);
  const names = encoding.flatMap(featureNames);
  checkLimit(
    "feature values",
    table.length * names.length,
    limits.values,
    "Use fewer rows, or `exclude` columns with many levels.",
  );
  const values = new Float64Array(table.length * names.length);
  let offset = 0;
  let chances: Float64Array | undefined;
  // An empty array has no names to check.
  for (const plan of table.length === 0 && table.names.length === 0 ? [] : encoding) {
    const width = featureNames(plan).length;
    const set = (row: number, feature: number, value: number): void => {
      values[row * names.length + offset + feature] = value;
    };
    const markMissing = (row: number): void => {
      if (plan.marksMissing) set(row, width - 1, 1);
      const reach = plan.marksMissing
        ? ""
        : ", as it never was in training, so the promise does not reach this row";
      note?.(row, plan.name, "missing", `${plan.name} is missing${reach}`);
    };
    const isAbsent = plan.isOptional && !table.has(plan.name);
    const column = isAbsent ? undefined : withMissing(table.column(plan.name), plan.missing);
    if (!column) {
      for (let row = 0; row < table.length; row++) {
        if (plan.kind !== "category") set(row, 0, plan.fill);
        note?.(
          row,
          plan.name,
          "column-absent",
          `there is no ${plan.name}, so the censoring curve takes a typical one`,
        );
      }
    } else if (plan.kind === "category") encodeCategory(plan, column, { set, markMissing, note });
    else if (plan.survivalAt !== undefined) chances = encodeSurvival(column, chances, set);
    else
      encodeNumber(plan, plan.dates ? asYears(column, plan.dates.order) : column, { set, markMissing, note });
    offset += width;
  }
  return { values, rows: table.length, columns: names.length, names };
}

/** The features of new rows, by an encoding that was learnt before. */
export function encode(encoding: Encoding, rows: Rows): Features {
  return encodeWithNotes(encoding, rows);
}

interface Output {
  set(row: number, feature: number, value: number): void;
  markMissing(row: number): void;
  readonly note?: NoteTaker;
}

/** A column's numbers, NaN where missing. Anything else is an error that shows it. */
export function featureValues(column: Column, isFlag: boolean, remedy: string): Float64Array {
  const { values: numbers, isText } = column.numbers();
  const values = isFlag
    ? numbers.map((value, row) => (isText[row] ? (flagOf(keyOf(column.cell(row))) ?? value) : value))
    : numbers;
  refuseCells(
    column,
    (row) => isText[row] && Number.isNaN(values[row]),
    `${isFlag ? "Yes or no" : "A number"} was expected. ${remedy}`,
  );
  refuseCells(
    column,
    (row) => Math.abs(values[row]) > largestValue,
    "A feature must be finite, and within ±1e100. Correct it, or list it in `missing` if it means that nothing is known.",
  );
  return values;
}

/** One point of each row's own curve, which may not lie above the one `before`. */
function encodeSurvival(column: Column, before: Float64Array | undefined, set: Output["set"]): Float64Array {
  const { values } = column.numbers();
  refuseCells(
    column,
    (row) => !(values[row] >= -1e-9 && values[row] <= (before?.[row] ?? 1) + 1e-9),
    "A chance of survival must lie from 0 to 1, and never rise with time. Correct it, or give 1 − risk for a risk.",
  );
  for (const [row, chance] of values.entries()) set(row, 0, Math.max(0, Math.min(1, chance)));
  return values;
}

/** The share of the training range by which a value may pass it without remark. */
const margin = 0.25;

function encodeNumber(
  { kind, name, fill, min, max, signs = "" }: NumberEncoding,
  column: Column,
  { set, markMissing, note }: Output,
): void {
  const reach = margin * (max - min);
  featureValues(
    column,
    kind === "flag",
    "Correct it, or list it in `missing` if it means that nothing is known.",
  ).forEach((value, row) => {
    if (Number.isNaN(value)) markMissing(row);
    set(row, 0, Number.isNaN(value) ? fill : value);
    const sign = note && (signs !== "" || kind === "flag") && signOf(column.cell(row));
    if (sign && !signs.includes(sign))
      note(
        row,
        name,
        "out-of-range",
        `${name} ${quoted(String(column.cell(row)))} was read as ${value}, but was not written so in training`,
      );
    // A slip of the decimal mark can stay within a margin that reaches below zero.
    if (value < min - reach || value > max + reach || (value > 0 && value < min / 10 && min > max / 300)) {
      note?.(
        row,
        name,
        "out-of-range",
        `${name} ${rounded(value)} is far outside the training range (${rounded(min)} to ${rounded(max)})`,
      );
    }
  });
}

function encodeCategory(
  { name, levels, pooled, spellings }: CategoryEncoding,
  column: Column,
  { set, markMissing, note }: Output,
): void {
  const indices = new Map(levels.map((level, index) => [level, index]));
  refuseUncalculated(column);
  // A model keeps the levels that it was fitted with, even one that is now a spelling of missing.
  const knownLevel = (key: string): string | null => (indices.has(key) || pooled.includes(key) ? key : null);
  keysOf(column).forEach((found, row) => {
    const key =
      found === null
        ? knownLevel(keyOf(column.cell(row)))
        : (knownLevel(found) ?? sameAnswerIn(levels, found) ?? found);
    if (key === null) {
      markMissing(row);
      return;
    }
    const index = indices.get(key) ?? (pooled.length > 0 ? levels.length : 0);
    if (index > 0) set(row, index - 1, 1);
    if (!indices.has(key) && !pooled.includes(key)) {
      const treatment = pooled.length > 0 ? "a rare level" : quoted(spelledLevel({ spellings }, levels[0]));
      note?.(
        row,
        name,
        "unseen-level",
        `${name} ${quoted(String(column.cell(row)))} was not seen in training and is treated as ${treatment}`,
      );
    }
  });
}
