import { type Cell, isMissingNumber, keyOf } from "./cells.ts";

export type DecimalMark = "." | ",";

const patternFor = (mark: string, group: string): RegExp =>
  new RegExp(
    `^[+-]?(?=[${mark}]?\\d)(?:\\d*|[1-9]\\d{0,2}(?:[${group} '’]\\d{2})*(?:[${group} '’]\\d{3})+)(?:[${mark}]\\d*)?(?:e[+-]?\\d+)?$`,
  );
const patterns = { ".": patternFor(".", ","), ",": patternFor(",", ".") };
const unitPattern = /^([+-]?)([$€£¥₹]) ?| ?([$€£¥₹%])$/;
/** Longer text is no number, and is kept from the patterns. */
const longestNumber = 400;

/** The number that a key spells with this decimal mark, or NaN. */
function parseWith(mark: DecimalMark, key: string): number {
  if (/^[+-]?(inf|infinity|∞)$/.test(key)) return key[0] === "-" ? -Infinity : Infinity;
  if (key.length > longestNumber || !patterns[mark].test(key)) return Number.NaN;
  return Number(mark === "." ? key.replace(/[, '’]/g, "") : key.replace(/[. '’]/g, "").replace(",", "."));
}

/** A column read both ways, before its decimal mark is known. NaN where a cell is missing or no such number. */
export interface Readings {
  readonly ".": Float64Array;
  readonly ",": Float64Array;
  readonly isPresent: Uint8Array;
  /** How many cells are numbers with that mark alone. */
  readonly evidence: Record<DecimalMark, number>;
  /** The first row that is a different number with each mark, such as 1,204; or −1. */
  readonly ambiguousRow: number;
}

/** Exact, as every power of ten up to here is. */
const powersOfTen = Float64Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

/**
 * Nearly every cell is a few digits, perhaps with a minus and a point. Up to 15 of them make an exact integer, so one
 * division rounds as `Number` does. Three after the point may be a thousands group, which is left to the caller.
 */
function readPlain(cell: string, row: number, point: Float64Array, comma: Float64Array): boolean {
  const first = cell.charCodeAt(0) === 45 ? 1 : 0;
  let digits = 0;
  let mark = -1;
  for (let at = first; at < cell.length; at++) {
    const digit = cell.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (digit === -2 && mark < 0 && at > first && at < cell.length - 1) mark = at;
    else return false;
  }
  const decimals = mark < 0 ? 0 : cell.length - mark - 1;
  if (cell.length === first || decimals === 3) return false;
  point[row] = cell.length > 15 ? Number(cell) : ((first ? -1 : 1) * digits) / powersOfTen[decimals];
  if (mark < 0) comma[row] = point[row];
  return true;
}

export function readBothWays(length: number, cellAt: (row: number) => Cell): Readings {
  const point = new Float64Array(length).fill(Number.NaN);
  const comma = point.slice();
  const isPresent = new Uint8Array(length).fill(1);
  const units = new Map<number, string>();
  for (let row = 0; row < length; row++) {
    const cell = cellAt(row);
    if (typeof cell === "number") point[row] = comma[row] = cell;
    else if (!readPlain(cell, row, point, comma)) {
      const key = keyOf(cell).replace("−", "-");
      const unit = unitPattern.exec(key);
      const bare = unit ? key.replace(unitPattern, "$1") : key;
      // Through the decimal digits, so that 7.3% is exactly the 0.073 of another file.
      const scaled = (value: number): number =>
        unit?.[3] === "%" ? Number((value / 100).toPrecision(15)) : value;
      point[row] = scaled(parseWith(".", bare));
      comma[row] = scaled(parseWith(",", bare));
      if (unit) units.set(row, unit[2] ?? unit[3]);
      if (isMissingNumber(key)) isPresent[row] = 0;
    }
  }
  for (const row of rowsInOtherUnits(units, isPresent))
    if (point[row] !== 0) point[row] = comma[row] = Number.NaN;

  const evidence = { ".": 0, ",": 0 };
  let ambiguousRow = -1;
  for (let row = 0; row < length; row++) {
    const isPoint = !Number.isNaN(point[row]);
    const isComma = !Number.isNaN(comma[row]);
    if (isPoint !== isComma) evidence[isPoint ? "." : ","]++;
    else if (isPoint && ambiguousRow < 0 && point[row] !== comma[row]) ambiguousRow = row;
  }
  return { ".": point, ",": comma, isPresent, evidence, ambiguousRow };
}

/** 45 among percentages, or euros among dollars, cannot be read as it stands. */
function rowsInOtherUnits(units: Map<number, string>, isPresent: Uint8Array): number[] {
  if (units.size === 0) return [];
  const rows = [...isPresent.keys()].filter((row) => isPresent[row]);
  const [first] = units.values();
  if (first === "%" && units.size * 2 < rows.length) return [...units.keys()];
  return rows.filter((row) => (units.has(row) ? units.get(row) !== first : first === "%"));
}

export function looksNumeric(cell: Cell): boolean {
  const { ".": point, ",": comma } = readBothWays(1, () => cell);
  return Number.isFinite(point[0]) || Number.isFinite(comma[0]);
}
