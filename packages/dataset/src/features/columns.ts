import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { counted, type Entries, listed, quoted, type Subsample } from "@tcsurv/core/support";
import * as v from "valibot";
import { isFilled } from "../cells/cells.ts";
import { type Column, rowsWhere } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import type { Encoding } from "./encoding.ts";
import { profileColumn, type Reason } from "./profile.ts";

/** Which columns the curves may depend on. */
export interface FeatureOptions {
  /** Only these. By default every column that has no other role. */
  readonly features?: readonly string[];
  readonly exclude?: readonly string[];
  /** Columns to read as categories even if they hold numbers. */
  readonly categorical?: readonly string[];
}

const names = v.optional(v.array(fields.text, "a list of column names"));

export const featureEntries: Entries<FeatureOptions> = {
  features: names,
  exclude: names,
  categorical: names,
};

/** A column that is no feature, and why. */
export interface LeftOut {
  readonly name: string;
  readonly reason: Reason;
}

const explanations: Record<Reason, string> = {
  empty: "empty in the training rows",
  constant: "the same in every training row",
  identifier: "taken for an identifier. To use one, list it in `features` with the others",
  text: "free text or names. To use one, list it in `categorical`",
  date: "dates. To use one, turn it into a number, such as the year",
  unnamed: "without a name, like a column of row numbers",
};

/** Decides from the training rows how each column is read. Features keep the table's order, however they were listed. */
export function learnEncoding(
  table: ColumnTable,
  training: Subsample,
  used: readonly string[],
  options: FeatureOptions,
): { encoding: Encoding; leftOut: LeftOut[]; warnings: Warning[] } {
  const resolve = (given: readonly string[] = []): Set<Column> =>
    new Set(given.flatMap((name) => table.columnsNamed(name)));
  const [named, excluded, categorical, outcomes] = [
    options.features,
    options.exclude,
    options.categorical,
    used,
  ].map(resolve);
  const clash = [...named].find((column) => outcomes.has(column));
  if (clash)
    throw new TcsurvError(
      "bad-option",
      `Column ${quoted(clash.name)} has another role, so it cannot be a feature. Remove it from \`features\`.`,
    );

  const leftOut: LeftOut[] = [];
  const encoding = table.columns.flatMap((column, j) => {
    if (outcomes.has(column) || excluded.has(column) || (options.features && !named.has(column))) return [];
    if (!column.name) {
      if (rowsWhere(column.length, (row) => isFilled(column.cell(row))).length > 0)
        leftOut.push({ name: `column ${j + 1}`, reason: "unnamed" });
      return [];
    }
    const profile = profileColumn(table.column(column.name), training, {
      isNamed: named.has(column),
      isCategorical: categorical.has(column),
    });
    if (typeof profile !== "string") return profile;
    leftOut.push({ name: column.name, reason: profile });
    return [];
  });

  const warnings: Warning[] = Object.entries(explanations).flatMap(([reason, explanation]) => {
    const columns = leftOut.filter((column) => column.reason === reason).map(({ name }) => name);
    return columns.length > 0
      ? {
          code: "column-left-out",
          message: `Left out ${listed(columns.map(quoted), 12)}: ${explanation}.`,
          columns,
        }
      : [];
  });
  for (const column of encoding) {
    if (column.kind !== "category" || column.pooled.length < 2) continue;
    const message = `In column ${quoted(column.name)}, ${counted(column.pooled.length, "rare level")} were pooled into one: ${listed(column.pooled.map(quoted), 4)}.`;
    warnings.push({ code: "levels-pooled", message, columns: [column.name], values: column.pooled });
  }
  if (encoding.length === 0)
    warnings.push({
      code: "no-features",
      message: "No column serves as a feature, so every row gets the same bound.",
    });
  return { encoding, leftOut, warnings };
}
