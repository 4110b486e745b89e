import { TcsurvError } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { quantile, quoted, rounded, withoutNoise } from "@tcsurv/core/support";
import { looksLikeDate, readMonth } from "../cells/dates.ts";
import { readDates, toEndOfDay } from "../outcome/calendar.ts";
import { datesIn } from "../outcome/dated.ts";
import { checkUnit, validatedEntries } from "../outcome/entry.ts";
import { readTimes } from "../outcome/times.ts";
import { type Column, holdsDates, refuseCells } from "../table/column.ts";
import { columnOrValue, isValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { type Blueprint, originColumnOf } from "./blueprint.ts";
import { endingsOf } from "./endings.ts";
import { beginsAtFirstRow, type Lives } from "./lives.ts";

// How long rows that are to be predicted have lasted: at their entry, and when a bound is wanted.

/** The column that says when each row enters, or one value for all. */
export function entryColumnOf({ roles, layout }: Blueprint): string {
  const { entry, start, visit, end = roles.time } = roles;
  return { single: entry, lifeTable: entry, intervals: start, snapshots: end, visits: visit }[
    layout.kind
  ] as string;
}

/** Undefined if the rows lack a column that it takes. A row of a history enters at its own start. */
export function readEntries(
  table: ColumnTable,
  blueprint: Blueprint,
  lives: Lives,
): Float64Array | undefined {
  const { layout, roles } = blueprint;
  const name = entryColumnOf(blueprint);
  const origin = originColumnOf(blueprint);
  const isOneForAll =
    name === roles.entry && isValue(table, name) && (origin === undefined || table.has(origin));
  if (!table.has(name) && !isOneForAll) return undefined;
  const column = columnOrValue(table, "entry", name);
  const isDated = hasOrigins(blueprint);
  const ages = isDated ? agesAt(column, table, blueprint, lives) : timesIn(column, blueprint);
  const back = layout.kind === "snapshots" ? layout.period : 0;
  if (!ages || back === undefined)
    throw new TcsurvError(
      "bad-option",
      `A row's ${quoted(name)} does not show ${ages ? "when it starts" : "how long its subject has been event-free"}. Give \`survived\`: the time since its history began.`,
    );
  return validatedEntries(column, ages, isDated).map((age) => Math.max(0, age - back));
}

/** Intervals that are plain numbers are ages already. */
const hasOrigins = (blueprint: Blueprint): boolean =>
  blueprint.layout.kind === "intervals"
    ? beginsAtFirstRow(blueprint)
    : originColumnOf(blueprint) !== undefined;

/** The date on which each row's case began, if the rows show it. */
export function originsOf(table: ColumnTable, blueprint: Blueprint, lives: Lives): Float64Array | undefined {
  const name = originColumnOf(blueprint) ?? "";
  if (beginsAtFirstRow(blueprint)) return lives.originsOf(table, blueprint);
  return hasOrigins(blueprint) && table.has(name)
    ? datesIn(table.column(name), blueprint.dateOrder).dates
    : undefined;
}

function timesIn(column: Column, blueprint: Blueprint): Float64Array {
  const { readings, unit } = readTimes([column]);
  checkUnit(blueprint.unit, unit);
  return readings[0];
}

/** The time from each case's origin to a column of dates, or to the end of one `day`. Undefined if the origins are not known. */
function agesAt(
  column: Column,
  table: ColumnTable,
  blueprint: Blueprint,
  lives: Lives,
  day?: string | number,
): Float64Array | undefined {
  const origins = beginsAtFirstRow(blueprint) ? lives.originsOf(table, blueprint) : null;
  if (origins === undefined) return undefined;
  const own = table.column(originColumnOf(blueprint) as string);
  const {
    readings: [starts, dates],
    tick,
    unit,
  } = readDates([own, column], blueprint.dateOrder);
  checkUnit(blueprint.unit, unit);
  if (day !== undefined && unit === "days") dates.fill(toEndOfDay(dates[0], day, [starts]));
  return dates.map((date, row) =>
    origins ? withoutNoise(date / tick - origins[row], date / tick) : (date - starts[row]) / tick,
  );
}

/** `given` is a column, or one value for all. Either holds a time since the start, or a date if the fit's did. */
export function readSurvived(
  table: ColumnTable,
  given: string | number,
  blueprint: Blueprint,
  lives: Lives,
): Float64Array {
  const column = columnOrValue(table, "survived", given);
  const { subject } = blueprint.roles;
  const start = beginsAtFirstRow(blueprint) || !hasOrigins(blueprint) ? undefined : blueprint.roles.start;
  const isDated = holdsDates(column) || (hasOrigins(blueprint) && isOnCalendar(column, blueprint));
  const day = isValue(table, given) ? given : undefined;
  const survived = isDated
    ? hasOrigins(blueprint) && agesAt(column, table, blueprint, lives, day)
    : timesIn(column, blueprint);
  if (!survived) {
    const whole = hasOrigins(blueprint) ? ", or give each subject's rows from its first" : "";
    throw new TcsurvError(
      "bad-value",
      `${quoted(column.name)} holds dates, but this model counts time since ${subject === undefined ? "each case began" : "each history began"}. Give that time as \`survived\`${whole}.`,
    );
  }
  const remedy = isDated
    ? "It must be a date, no earlier than the row's start."
    : "It must be 0 or more, and 0 for a new case.";
  const isBad = (row: number): boolean => !(survived[row] >= 0);
  // One date for all is seldom the one at fault.
  if (isDated && start !== undefined && day !== undefined && survived.some((time) => time >= 0))
    refuseCells(
      table.column(start),
      isBad,
      `Each row needs a start, no later than \`survived\`. Correct it, or choose the others with \`where\`.`,
    );
  refuseCells(column, isBad, `The time survived is not valid. ${remedy}`);
  if (!isDated && day === undefined && start !== undefined)
    refuseOtherUnit(table, column, survived, blueprint);
  return survived;
}

/** A number such as 2020 or 20240630 that no case could have lasted, and that lies on the fit's own calendar. */
function isOnCalendar(column: Column, { calendar, unit }: Blueprint): boolean {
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
function refuseOtherUnit(whole: ColumnTable, column: Column, all: Float64Array, blueprint: Blueprint): void {
  const { roles, calendar, unit } = blueprint;
  const table = whole.select(range(Math.min(whole.length, mostRows)));
  const dates = endingsOf(table, blueprint);
  if (!dates) return;
  const { starts, ends } = dates;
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
    `By their ${quoted(roles.start as string)}, the rows have been followed for about ${rounded(ratio)} times what column ${quoted(column.name)} says, so it is not in ${unit ?? "the model's unit"}. Give \`survived\` the date up to which they were event-free, or convert the column.`,
    { columns: [column.name], remedies: [{ survived: null }] },
  );
}
