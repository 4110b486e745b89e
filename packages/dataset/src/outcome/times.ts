import { TcsurvError } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { type Cell, keyOf } from "../cells/cells.ts";
import { looksLikeDate } from "../cells/dates.ts";
import { readDuration, secondsIn, type TimeUnit } from "../cells/durations.ts";
import { type Column, largestValue, refuseCells, rowsWhere } from "../table/column.ts";
import type { TimeScale } from "./time-scale.ts";

const censoringMark = /^\s*(?:>=?|≥)\s*(?=[\d.,])|(?<=[\d\p{L}])\s*\+\s*$|(?<=\d)\+(?= ?\p{L})/u;
const unmarked = (cell: Cell): Cell => (typeof cell === "string" ? cell.replace(censoringMark, "") : cell);

/** Columns of times since the start, the rows' own first. They may be negative, which is for the caller to judge. */
export function readTimes([own, ...others]: readonly Column[]): TimeScale {
  const { isText } = own.numbers();
  const marked = rowsWhere(own.length, (row) => isText[row] && unmarked(own.cell(row)) !== own.cell(row));
  const columns = [marked.length > 0 ? own.rewrite(unmarked) : own, ...others];
  const unit = commonUnit(columns);
  return { readings: columns.map((column) => readIn(unit, column)), unit, tick: 1, open: [], marked };
}

function unitsOf(column: Column): (TimeUnit | undefined)[] {
  const { isText } = column.numbers();
  return isText.includes(1)
    ? Array.from(isText, (is, row) => (is ? readDuration(column.cell(row))?.unit : undefined))
    : [];
}

/** The unit that the cells name; days if they name several of fixed length. */
function commonUnit(columns: readonly Column[]): TimeUnit | undefined {
  const units = [...new Set(columns.flatMap(unitsOf))].filter((unit) => unit !== undefined);
  if (units.length < 2) return units[0];
  if (units.every((unit) => secondsIn[unit])) return "days";
  throw new TcsurvError(
    "bad-value",
    `Column ${quoted(columns[0].name)} gives times in ${listed(units)}, and months and years have no fixed length. Write them all in one unit.`,
  );
}

function readIn(unit: TimeUnit | undefined, column: Column): Float64Array {
  const units = unitsOf(column);
  const isDurations = units.some(Boolean);
  if (isDurations) {
    const bare = column.numbers().values;
    const remedy = "A time must be a number in every row, or else name its unit in every row.";
    const isRare = 2 * units.filter(Boolean).length <= bare.filter((value) => value > 0).length + 1;
    if (bare.some((value) => value > 0))
      refuseCells(column, (row) => (isRare ? units[row] : bare[row] > 0), remedy);
  }
  const { values, isText } = (
    isDurations ? column.rewrite((cell) => readDuration(cell)?.amount ?? cell) : column
  ).numbers();
  if (isText.includes(1))
    refuseCells(
      column,
      (row) => isText[row],
      `A time must be a number. ${adviceOn(column.cell(isText.indexOf(1)))}`,
    );
  refuseCells(
    column,
    (row) => Math.abs(values[row]) > largestValue,
    "A time must be finite. If the case has not had the event yet, list this value in `missing` and give `studyEnd` or `lastSeen`.",
  );
  return values.map((value, row) => {
    const own = units[row];
    return own && unit && own !== unit ? (value * Number(secondsIn[own])) / Number(secondsIn[unit]) : value;
  });
}

/** Never to empty the cell or drop the row: such cells belong to the shortest or the longest cases. */
function adviceOn(cell: Cell): string {
  if (looksLikeDate(cell)) return "For dates, use `start` and `end`.";
  if (/^[<≤]/.test(keyOf(cell)))
    return "For an event that is only known to be before some time, write the earliest that it could be, which errs on the safe side.";
  return "Write the time for which the case was followed. If the text means that it has not had the event yet, list it in `missing` and give `studyEnd` or `lastSeen`.";
}
