/** Text as it was in the file, or a number from a format that has numbers. An empty cell is "". */
export type Cell = string | number;

/** A long identifier would lose digits as a number. */
const wholeCell = (value: bigint): Cell =>
  Number.isSafeInteger(Number(value)) ? Number(value) : String(value);

export function toCell(value: unknown): Cell {
  if (typeof value === "string") return value;
  if (typeof value === "number") return Number.isNaN(value) ? "" : value;
  if (typeof value === "bigint") return wholeCell(value);
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return value.toJSON() ?? "";
  if (typeof value !== "object") return String(value);
  try {
    return JSON.stringify(value, (_, part) => (typeof part === "bigint" ? wholeCell(part) : part)) ?? "";
  } catch {
    return "[object]";
  }
}

/** What a name or a level is matched by: case, spacing and the form of accents do not count. */
export function keyOf(cell: Cell): string {
  const text = String(cell);
  if (/^[!-~]*$/.test(text)) return text.toLowerCase();
  return text
    .normalize("NFC")
    .replace(/[\u200b\ufeff]/g, "")
    .trim()
    .replace(/\s+/g, " ")
    .toLowerCase();
}

const missing = new Set([
  "",
  ".",
  "?",
  "na",
  "n/a",
  "n.a.",
  "nan",
  "nat",
  "null",
  "missing",
  "<na>",
  "\\n",
  "#n/a",
  "#nv",
  "#null!",
  // As TCGA, the Genomic Data Commons and SEER write it.
  "[not available]",
  "[not applicable]",
  "[not evaluated]",
  "[not reported]",
  "[unknown]",
  "[discrepancy]",
  "[pending]",
  "'--",
  "not available",
  "not reported",
  "blank(s)",
]);

export function isMissing(key: string): boolean {
  return missing.has(key);
}

/** Among numbers, these mean missing too; among words they can be levels. `.a` to `.z` are SAS's and Stata's. */
export function isMissingNumber(key: string): boolean {
  return (
    missing.has(key) ||
    /^(none|unknown|unk|not (applicable|evaluated|done)|\[completed\]|[-–—]+|\.[a-z_])$/.test(key)
  );
}

const flags = new Map([
  ...["1", "true", "t", "yes", "y", "wahr"].map((word) => [word, 1] as const),
  ...["0", "false", "f", "no", "n", "falsch"].map((word) => [word, 0] as const),
]);

/** 1 or 0 for a way of writing yes or no. */
export function flagOf(key: string): number | undefined {
  return flags.get(key);
}

/** The one of some levels that says the same yes or no as a key does in other words. A letter may mean anything. */
export function sameAnswerIn(levels: readonly string[], key: string): string | undefined {
  const answerOf = (word: string): number | undefined => (/^[a-z]$/.test(word) ? undefined : flagOf(word));
  if (answerOf(key) === undefined || levels.some((level) => /^([2-9]|\d\d)/.test(level))) return undefined;
  const same = levels.filter((level) => answerOf(level) === answerOf(key));
  return same.length === 1 ? same[0] : undefined;
}

/** Stands for a formula whose result the workbook does not hold. */
export const uncalculated = "#UNCALCULATED!";

export function isFormulaFault(cell: Cell): boolean {
  return (
    typeof cell === "string" && /^#(DIV\/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|UNCALCULATED!)$/.test(cell)
  );
}

export function isTotalLabel(cell: Cell): boolean {
  return (
    typeof cell === "string" &&
    /^\s*((grand |sub-?)?tota(ls?|le|al|ux)|sum(me?|a)?|(ins)?gesamt(ergebnis)?|итого|[合総总][計计]):?\s*$/i.test(
      cell,
    )
  );
}

export const isFilled = (cell: Cell): boolean => typeof cell === "number" || cell.trim() !== "";

/** What could make a cell mean something else in another file: its currency, or a lone letter for yes or no. */
export function signOf(cell: Cell): string | undefined {
  return typeof cell === "string" ? /[$€£¥₹]|^[ftny]$/i.exec(cell.trim())?.[0].toLowerCase() : undefined;
}
