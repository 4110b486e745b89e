import { TcsurvError } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { quantile, quoted, rounded } from "@tcsurv/core/support";
import { looksLikeDate, readMonth } from "../cells/dates.ts";
import { type Column, holdsDates, refuseCells } from "../table/column.ts";
import { columnOrValue, isValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { readOnClock, type Timekeeping } from "./entry.ts";
import { ifReadable, ownSpans } from "./running.ts";

/** `given` is a column, or one value for all. Either holds a time since the start, or a date if the fit's did. */
export function readSurvived(
  table: ColumnTable,
  given: string | number,
  timekeeping: Timekeeping,
): Float64Array {
  const column = columnOrValue(table, "survived", given);
  const {
    outcome: { start, subject, visit },
    areSnapshots,
  } = timekeeping;
  const knowsOrigin =
    start !== undefined && (subject === undefined || visit !== undefined || areSnapshots === true);
  const isDated = holdsDates(column) || (knowsOrigin && isOnCalendar(column, timekeeping));
  if (isDated && !knowsOrigin) {
    throw new TcsurvError(
      "bad-value",
      `${quoted(column.name)} holds dates, but this model counts time since ${subject === undefined ? "each case began" : "each history began"}. Give that time as \`survived\`.`,
    );
  }
  const survived = readOnClock(table, column, timekeeping, isDated);
  const remedy = isDated
    ? "It must be a date, no earlier than the row's start."
    : "It must be 0 or more, and 0 for a new case.";
  const isBad = (row: number): boolean => !(survived[row] >= 0);
  // One date for all is seldom the one at fault.
  if (isDated && start !== undefined && isValue(table, given) && survived.some((time) => time >= 0))
    refuseCells(
      table.column(start),
      isBad,
      `Each row needs a start, no later than \`survived\`. Correct it, or choose the others with \`where\`.`,
    );
  refuseCells(column, isBad, `The time survived is not valid. ${remedy}`);
  if (!isDated && !isValue(table, given) && knowsOrigin)
    refuseOtherUnit(table, column, survived, timekeeping);
  return survived;
}

/** A number such as 2020 or 20240630 that no case could have lasted, and that lies on the fit's own calendar. */
function isOnCalendar(column: Column, { calendar, unit }: Timekeeping): boolean {
  const { values } = column.numbers();
  if (values.length === 0) return false;
  if (unit === "days") return looksLikeDate(column.cell(0));
  if (unit === "months") return readMonth(column.cell(0)) > 0;
  return calendar !== undefined && values[0] >= calendar[0] && values[0] > 3 * (calendar[1] - calendar[0]);
}

/** How many of one usual unit make another. */
const unitRatios = [7, 12, 24, 30.44, 91.3, 365.25].flatMap((ratio) => [ratio, 1 / ratio]);
const mostRows = 2000;

/** The rows' own dates show how long they have lasted, and so whether a column of it is in the model's unit. */
function refuseOtherUnit(
  whole: ColumnTable,
  column: Column,
  all: Float64Array,
  { outcome, calendar, unit }: Timekeeping,
): void {
  const table = whole.select(range(Math.min(whole.length, mostRows)));
  const dates = ifReadable(() => ownSpans(table, outcome));
  if (!dates) return;
  const [starts, ends] = dates;
  const isNear = (ratio: number, usual: number): boolean => Math.abs(Math.log(ratio / usual)) < 0.3;
  const ratioIn = (ratios: readonly number[]): number | undefined => {
    const middle = quantile(Float64Array.from(ratios).sort(), 0.5);
    const isCommon = ratios.filter((ratio) => isNear(ratio, middle)).length > 0.7 * ratios.length;
    return isCommon && unitRatios.some((usual) => isNear(middle, usual))
      ? Number(middle.toPrecision(2))
      : undefined;
  };
  const running = range(table.length).filter((row) => !(ends[row] >= starts[row]));
  // Up to its own end, or else to the fit's last date. Small values are mostly rounding.
  const byEnds = Array.from(
    starts,
    (start, row) => ((ends[row] >= start ? ends[row] : (calendar?.[1] ?? Number.NaN)) - start) / all[row],
  ).filter((ratio, row) => all[row] >= 2 && ratio > 0);
  // Whatever day the rows were taken on, one that began later has lasted that much less.
  const byStarts = Array.from(
    running.subarray(1),
    (row, i) => (starts[running[i]] - starts[row]) / (all[row] - all[running[i]]),
  ).filter(Number.isFinite);
  const agrees =
    byStarts.length > 0 && byStarts.filter((ratio) => isNear(ratio, 1)).length > 0.5 * byStarts.length;
  const ratio = agrees
    ? undefined
    : (ratioIn(byEnds) ?? (byStarts.length >= 3 ? ratioIn(byStarts) : undefined));
  if (!ratio) return;
  throw new TcsurvError(
    "bad-value",
    `By their ${quoted(outcome.start as string)}, the rows have lasted about ${rounded(ratio)} times what column ${quoted(column.name)} says, so it is not in ${unit ?? "the model's unit"}. Give \`survived\` the date up to which they have lasted, or convert the column.`,
    { columns: [column.name], remedies: [{ survived: null }] },
  );
}
