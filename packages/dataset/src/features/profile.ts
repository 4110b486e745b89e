import { gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { distributionOf, type Subsample } from "@tcsurv/core/support";
import { flagOf, isMissingNumber, signOf } from "../cells/cells.ts";
import { looksLikeDate } from "../cells/dates.ts";
import { type Column, keysOf, refuseUncalculated, selectCells, spellingsOf } from "../table/column.ts";
import { checkLimit, limits } from "../table/limits.ts";
import {
  type CategoryEncoding,
  type ColumnEncoding,
  featureValues,
  type NumberEncoding,
} from "./encoding.ts";
import { isNamedAsLabel, numbersTheRows } from "./identifiers.ts";

/** Why a column is no feature. */
export type Reason = "empty" | "constant" | "identifier" | "text" | "date" | "unnamed";

export interface Request {
  /** The user named it, so it is not taken for an identifier or free text. */
  readonly isNamed: boolean;
  readonly isCategorical: boolean;
}

/** How a column is to be encoded, or why it is left out. Only the training rows decide. */
export function profileColumn(
  whole: Column,
  training: Subsample,
  { isNamed, isCategorical }: Request,
): ColumnEncoding | Reason {
  const trainingRows = training.rows;
  const column = selectCells(whole, trainingRows);
  const { values, isText } = column.numbers();
  const numbers = values.filter((value) => !Number.isNaN(value));
  const texts = sum(isText);
  // A row with a count is here once for each of its cases.
  const isFirstCase = (i: number): boolean => trainingRows[i] !== trainingRows[i - 1];
  const mayBeLabel = !isNamed && !isCategorical;
  if (texts === 0 && numbers.length > 0 && !isCategorical) {
    const once = values.filter((value, i) => !Number.isNaN(value) && isFirstCase(i));
    if (mayBeLabel && numbersTheRows(column.name, once, whole.length)) return "identifier";
    if (!(mayBeLabel && isNamedAsLabel(column.name)))
      return asNumber(
        whole,
        training,
        numbers.every((value) => value === 0 || value === 1),
      );
  }

  refuseUncalculated(whole);
  const keys = keysOf(column);
  const members = groupRows(keys);
  const counts = new Map(
    [...members].flatMap(([key, rows]) => (key === null ? [] : [[key, rows.length] as const])),
  );
  const present = sum([...counts.values()]);
  if (present === 0) return "empty";
  if (!isCategorical) {
    const distinct = [...counts.keys()].filter((key) => !isMissingNumber(key));
    if (texts > 0 && areFlags(distinct) && !counts.has("none")) return asNumber(whole, training, true);
    const sample = distinct.slice(0, 200);
    if (texts > numbers.length && sample.filter(looksLikeDate).length > sample.length / 2) return "date";
    const distinctNumbers = new Set(numbers).size;
    const isMostlyNumeric =
      texts > 0 && (numbers.length > texts || distinctNumbers > Math.max(10, counts.size / 2));
    // This throws, and shows the texts.
    if (isMostlyNumeric && !isNamedAsLabel(column.name)) return asNumber(whole, training, false);
  }
  const hardlyRepeats = counts.size > Math.max(10, present / 2) || (counts.size === present && present >= 5);
  if (mayBeLabel && (hardlyRepeats || counts.size > limits.levels))
    return [...counts.keys()].some((key) => key.includes(" ")) ? "text" : "identifier";
  const rows = trainingRows.filter((_, i) => isFirstCase(i)).length;
  if (
    mayBeLabel &&
    isNamedAsLabel(column.name) &&
    (counts.size > mostLevels || (counts.size === rows && rows >= 5))
  )
    return "identifier";
  checkLimit(
    `levels in column ${JSON.stringify(column.name)}`,
    counts.size,
    limits.levels,
    "Group them, or leave the column out.",
  );
  return asCategory(column, counts, present, (key) => sum(gather(training.weights, members.get(key) ?? [])));
}

/** "F" and "N" are both ways to write no, but a column with both means something else by them. */
function areFlags(keys: readonly string[]): boolean {
  const has = (key: string): boolean => keys.includes(key);
  return (
    keys.every((key) => flagOf(key) !== undefined) && !((has("t") || has("f")) && (has("y") || has("n")))
  );
}

export function asNumber(
  whole: Column,
  { rows, weights }: Subsample,
  isFlag: boolean,
): NumberEncoding | Reason {
  const values = featureValues(
    whole,
    isFlag,
    "Correct it, list it in `missing` if it means that nothing is known, or list the column in `categorical` or `exclude`.",
  );
  const known = range(rows.length).filter((i) => !Number.isNaN(values[rows[i]]));
  if (known.length === 0) return "empty";
  const { quantile } = distributionOf(gather(values, gather(rows, known)), gather(weights, known));
  const min = quantile(0);
  const max = quantile(Infinity);
  const marksMissing = known.length < rows.length;
  const found = [...new Set(Array.from(rows.subarray(0, 1000), (row) => signOf(whole.cell(row))))]
    .sort()
    .join("");
  // One letter of a pair vouches for the other.
  const signs = found.replace(/f?t|f/, "ft").replace(/n?y|n/, "ny");
  if (min === max && !marksMissing) return "constant";
  return {
    kind: isFlag ? "flag" : "number",
    name: whole.name,
    fill: quantile(0.5),
    min,
    max,
    marksMissing,
    ...(signs && { signs }),
  };
}

/** Beyond these, even common levels are pooled. */
export const mostLevels = 50;

function asCategory(
  column: Column,
  counts: Map<string, number>,
  present: number,
  weightOf: (level: string) => number,
): CategoryEncoding | Reason {
  const { name, length } = column;
  const marksMissing = present < length;
  if (counts.size === 1 && !marksMissing) return "constant";
  const fewestRows = Math.max(2, Math.min(10, Math.floor(length / 40)));
  const ranked = [...counts].sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1));
  const common = Math.max(1, Math.min(mostLevels, ranked.filter(([, count]) => count >= fewestRows).length));
  const keys = ranked.map(([key]) => key);
  // A level is learnt from its rows, but is common by its weight.
  const weighed = keys.slice(0, common).map((level) => ({ level, weight: weightOf(level) }));
  const levels = weighed.sort((a, b) => b.weight - a.weight).map(({ level }) => level);
  const spellings = keys.map(spellingsOf(column)).filter((spelling) => !counts.has(spelling));
  return {
    kind: "category",
    name,
    levels,
    pooled: keys.slice(common),
    marksMissing,
    ...(spellings.length > 0 && { spellings }),
  };
}
