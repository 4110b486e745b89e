import { groupRows, range } from "@tcsurv/core/numerics";
import { looksLikeDate } from "../cells/dates.ts";
import { isNamedAsCase, isNamedAsLabel } from "../features/identifiers.ts";
import { isOpenEnd } from "../outcome/open-ends.ts";
import type { StudyData } from "../study/study.ts";
import { type Column, keysOf } from "../table/column.ts";

/** A column that may say which case each row is about, and in which some values repeat. */
export interface Candidate {
  readonly column: Column;
  /** The rows of each value that repeats, in the file's order. */
  readonly groups: readonly number[][];
  /** How many cases there are if it does. */
  readonly cases: number;
  /** Whether its name or its values alone show it to be an identifier. */
  readonly isEvident: boolean;
}

const fewestCases = 10;

/** The likeliest first. `notIdentifiers` are columns that the user has named as features. */
export function repeatingColumns(
  { table, used, blueprint: { roles } }: StudyData,
  notIdentifiers: readonly string[],
): Candidate[] {
  const given = roles.cluster === undefined ? undefined : table.column(roles.cluster);
  const ruledOut = new Set([...used, ...notIdentifiers].map((name) => table.column(name)));
  const columns = table.columns.filter(
    (column) => column === given || (column.name && !ruledOut.has(column)),
  );
  const rank = ({ column, isEvident }: Candidate): number =>
    Number(isNamedAsCase(column.name)) + Number(isEvident);
  return columns
    .flatMap((column) => candidateOf(column, column === given) ?? [])
    .sort((a, b) => rank(b) - rank(a) || b.cases - a.cases);
}

function candidateOf(column: Column, isGiven: boolean): Candidate | undefined {
  const { values, isText } = column.numbers();
  const isCase = isNamedAsCase(column.name);
  const isLabel = isNamedAsLabel(column.name);
  const hasText = isText.includes(1);
  const isNamed = isGiven || isCase || isLabel;
  if (!isNamed && !hasText && !areSerialNumbers(values)) return undefined;
  const byKey = groupRows(keysOf(column));
  const unlabelled = byKey.get(null)?.length ?? 0;
  byKey.delete(null);
  const groups = [...byKey.values()].filter(({ length }) => length > 1);
  if (
    groups.length === 0 ||
    byKey.size < (isNamed ? fewestCases : Math.max(fewestCases, column.length / 500))
  )
    return undefined;
  const keys = [...byKey.keys()] as string[];
  if (keys.slice(0, 20).every((key) => looksLikeDate(key) || isOpenEnd(key)) && !isNamed) return undefined;
  // Such as P001, P002: too many, and too alike, to be levels of a category.
  const areCodes =
    hasText &&
    byKey.size > Math.max(20, column.length / 10) &&
    keys.every((key) => /\d{2}$/.test(key)) &&
    new Set(keys.map((key) => key.replace(/\d+/g, ""))).size === 1;
  return {
    column,
    groups,
    cases: byKey.size + unlabelled,
    isEvident: isCase || areCodes || (isLabel && byKey.size > 50),
  };
}

/** Whole numbers that rise through the file, or that fill their range. */
function areSerialNumbers(values: Float64Array): boolean {
  if (!values.every(Number.isInteger)) return false;
  if (values.every((value, row) => row === 0 || value >= values[row - 1])) return true;
  const sorted = values.toSorted();
  const distinct = range(sorted.length).filter((i) => sorted[i] !== sorted[i - 1]).length;
  return distinct >= values.length / 500 && sorted[sorted.length - 1] - sorted[0] < 2 * distinct;
}
