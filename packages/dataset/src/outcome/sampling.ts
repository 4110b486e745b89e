import { TcsurvError, type Warning } from "@tcsurv/core";
import { groupRows } from "@tcsurv/core/numerics";
import { counted, quoted } from "@tcsurv/core/support";
import { inNaturalOrder } from "../cells/natural-order.ts";
import {
  type Column,
  keysOf,
  largestValue,
  placesOf,
  refuseCells,
  rowsWhere,
  spellingsOf,
} from "../table/column.ts";

// The columns that say how rows stand for cases.

/** Numbers of 0 or more, and NaN where missing. */
export function readAmounts(column: Column, what: string): Float64Array {
  const { values, isText } = column.numbers();
  refuseCells(column, (row) => isText[row], `A ${what} must be a number. Correct it.`);
  refuseCells(
    column,
    (row) => values[row] < 0 || values[row] > largestValue,
    `A ${what} must be finite, and 0 or more. Correct it.`,
  );
  return values;
}

export function readWeights(
  column: Column,
  what: "weight" | "count",
  isLeftOut: (row: number) => boolean,
  warnings: Warning[],
): Float64Array {
  const values = readAmounts(column, what);
  refuseCells(column, (row) => Number.isNaN(values[row]) && !isLeftOut(row), `Give every row a ${what}.`);
  if (what === "count") {
    const remedy = "A count must be a whole number, below 9 × 10¹⁵. For a weight, use `weights`.";
    refuseCells(column, (row) => values[row] >= 0 && !Number.isSafeInteger(values[row]), remedy);
  }
  const zeros = rowsWhere(values.length, (row) => values[row] === 0);
  if (zeros.length > 0)
    warnings.push({
      code: "rows-left-out",
      message: `Left out ${counted(zeros.length, "row")} with a ${what} of 0: ${placesOf(zeros, column.locate)}.`,
    });
  return values;
}

export function readClusters(column: Column): string[] {
  const keys = keysOf(column);
  refuseCells(
    column,
    (row) => keys[row] === null,
    "Give every row a cluster; a row that stands alone can have its own.",
  );
  return keys as string[];
}

/** Each row's group. A gap is a group like any other. */
export function readGroups(column: Column): string[] {
  return keysOf(column).map((key) => key ?? "(missing)");
}

const mostGroups = 200;

/** For figures by a column: its values as the file spells them, in their natural order, and the index of each row's. */
export function divisionOf(column: Column): { keys: string[]; names: string[]; groups: Int32Array } {
  const members = groupRows(readGroups(column));
  if (members.size > mostGroups)
    throw new TcsurvError(
      "bad-option",
      `Column ${quoted(column.name)} has ${counted(members.size, "value")}, and \`by\` takes up to ${mostGroups}. Add a column of its bands, or choose some rows with \`where\`.`,
    );
  const keys = inNaturalOrder(members.keys());
  const groups = new Int32Array(column.length);
  for (const [k, key] of keys.entries()) for (const row of members.get(key) ?? []) groups[row] = k;
  return { keys, names: keys.map(spellingsOf(column)), groups };
}
