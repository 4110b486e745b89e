import { type Remedy, TcsurvError, type Warning } from "@tcsurv/core";
import { gather, groupRows } from "@tcsurv/core/numerics";
import { counted, greatest, least, quantile, quoted } from "@tcsurv/core/support";
import { type Column, holdsDates, keysOf, placesOf, rowsWhere } from "../table/column.ts";
import { columnOrValue, constantColumn } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { droppedRowWarnings, refuseBadRows } from "./bad-rows.ts";
import { readCalendar, toEndOfDay } from "./calendar.ts";
import { placeholderDoubt, placeholderIn } from "./doubts/placeholder.ts";
import { lateEndDoubts } from "./doubts/study-end.ts";
import type { Layout } from "./layout.ts";
import { howToClose, waysToClose } from "./open-ends.ts";
import type { OutcomeOptions } from "./options.ts";
import { refuseSerialDates } from "./serial-dates.ts";
import type { TimeScale } from "./time-scale.ts";
import { readTimes } from "./times.ts";

type Moment =
  "start" | "end" | "lastSeen" | "lastWell" | "visit" | "studyEnd" | "asOf" | "censoringTime" | "entry";

/** Every column that says when, on one clock. With `time`, that is the end, and the start is 0. */
export interface Timing extends Omit<TimeScale, "readings"> {
  readonly columns: Readonly<Partial<Record<Moment, Column>>> & { readonly end: Column };
  readonly at: Readonly<Partial<Record<Moment, Float64Array>>> & { readonly end: Float64Array };
  /** For snapshots that are watched from their first: the usual time between them, in the unit. */
  readonly lead?: number;
  /** How many cases each row is worth, for judging whether the impossible ones are few. */
  readonly sizes?: Float64Array;
}

export function readTiming(
  table: ColumnTable,
  options: OutcomeOptions,
  layout: Layout,
  warnings: Warning[],
): Timing {
  const {
    time,
    end = time,
    lastSeen,
    lastWell,
    visit,
    censoringTime,
    entry,
    studyEnd,
    subject,
    dateOrder,
  } = options;
  const areSnapshotDates = layout.kind === "snapshots" && layout.isTimeADate;
  const start = areSnapshotDates ? time : options.start;
  const named = Object.entries({ start, end, lastSeen, lastWell, visit, censoringTime });
  const roles = named.flatMap(([role, name]): [string, Column][] =>
    name === undefined ? [] : [[role, table.column(name)]],
  );
  if (entry !== undefined) roles.push(["entry", columnOrValue(table, "entry", entry)]);
  if (studyEnd !== undefined) roles.push(["studyEnd", constantColumn("studyEnd", studyEnd, 1)]);
  if (options.asOf !== undefined && start === undefined)
    throw new TcsurvError(
      "bad-option",
      "`asOf` needs a file with dates. Give `start` and `end` in place of `time`.",
    );
  if (options.asOf !== undefined) roles.push(["asOf", constantColumn("asOf", options.asOf, 1)]);
  const [dated] = roles.find(([role, column]) => /entry|studyEnd/.test(role) && holdsDates(column)) ?? [];
  if (dated && start === undefined)
    throw new TcsurvError(
      "bad-option",
      `\`${dated}\` is a date, so it needs \`start\` and \`end\`. With \`time\`, give it as a time.`,
    );
  const columns = roles.map(([, column]) => column);
  const values = roles.filter(([, column]) => !table.columns.includes(column));
  if (start !== undefined) refuseSerialDates(columns[0], columns[1], values);
  const { readings, ...clock } =
    start === undefined ? readTimes(columns) : readCalendar(columns, dateOrder, warnings, studyEnd);
  const at = Object.fromEntries(roles.map(([role], j) => [role, readings[j]])) as Timing["at"];
  for (const role of ["studyEnd", "asOf"] as const) {
    const day = at[role];
    if (day?.some(Number.isNaN))
      throw new TcsurvError("bad-option", `\`${role}\` must be a date or a number.`);
    if (day && at.start && clock.unit === "days")
      day[0] = toEndOfDay(day[0], options[role] as string, [at.start, at.end]);
  }
  const timing = { ...clock, at, columns: Object.fromEntries(roles) as Timing["columns"] };
  const entersAtFirstRow = timing.columns.entry === timing.columns.end;
  if (layout.kind !== "snapshots" || !(areSnapshotDates || entersAtFirstRow)) return timing;
  const histories = [...groupRows(keysOf(table.column(subject as string))).values()];
  const lead = layout.lead === undefined ? usualGapIn(histories, at.end) : layout.lead * clock.tick;
  const watchedFrom = new Float64Array(table.length);
  for (const rows of histories) {
    const first = least(gather(at.end, rows));
    for (const row of rows) watchedFrom[row] = first - lead;
  }
  return {
    ...timing,
    lead: lead / clock.tick,
    at: {
      ...at,
      ...(areSnapshotDates && { start: watchedFrom }),
      ...(entersAtFirstRow && { entry: watchedFrom }),
    },
  };
}

function usualGapIn(histories: readonly (readonly number[])[], taken: Float64Array): number {
  const gaps = histories.flatMap((rows) => {
    const times = gather(taken, rows).sort();
    return Array.from(times.subarray(1), (time, i) => time - times[i]).filter((gap) => gap > 0);
  });
  return quantile(Float64Array.from(gaps).sort(), 0.5) ?? 0;
}

export function latestDateIn({ at }: Timing): number {
  return Math.max(
    ...[at.start, at.end, at.lastSeen, at.lastWell, at.visit].map((dates) => greatest(dates ?? [])),
  );
}

const canClose = ({ at }: Timing): boolean => (at.lastSeen ?? at.lastWell ?? at.studyEnd) !== undefined;

/** The rows' own ends, and any number among them that is probably a code. */
function ownEnds(timing: Timing, events: Float64Array): { ends: Float64Array; standIn?: number } {
  const { at, tick, unit } = timing;
  // A stand-in among plain numbers is only a guess, so it is acted on only when the user says what to put there.
  const standIn = tick === 1 && unit !== "months" ? placeholderIn(at.end) : undefined;
  if (!canClose(timing)) return { ends: at.end.slice(), standIn };
  const isStandIn = (end: number): boolean => end === standIn || (end === -1 && !at.start);
  return {
    ends: at.end.map((end, row) => (events[row] === 0 && isStandIn(end) ? Number.NaN : end)),
    standIn,
  };
}

/** With the end of follow-up for each censored row that has none of its own. */
function closedEnds({ at, tick }: Timing, ends: Float64Array, events: Float64Array): Float64Array {
  return ends.map((own, row) => {
    if (!Number.isNaN(own) || events[row] !== 0) return own;
    const start = at.start?.[row] ?? 0;
    const end = [at.lastSeen?.[row], at.lastWell?.[row], at.studyEnd?.[0]].find(Number.isFinite) ?? own;
    // A date with no time of day is its midnight, which a case that began later that day has not preceded.
    return tick > 1 && end < start && end > start - tick ? start : end;
  });
}

/** Takes the end and the event from each row whose times are impossible, so that it is left out. Gives those rows. */
export function blankBadRows(timing: Timing, events: Float64Array, warnings: Warning[]): Set<number> {
  const { start, end, entry, lastWell } = timing.at;
  const ends = closedEnds(timing, ownEnds(timing, events).ends, events);
  const isAfterEnd = (at: Float64Array | undefined, row: number): boolean =>
    at !== undefined && at[row] - ends[row] > 1e-9 * (ends[row] - (start?.[row] ?? 0));
  const rows = rowsWhere(
    ends.length,
    (row) =>
      ends[row] < (start?.[row] ?? 0) ||
      isAfterEnd(entry, row) ||
      isAfterEnd(lastWell, row) ||
      (!start && entry && entry[row] < 0),
  );
  for (const row of rows) {
    end[row] = Number.NaN;
    events[row] = Number.NaN;
  }
  warnings.push(...droppedRowWarnings(rows, timing.columns.end, timing.sizes));
  return new Set(rows);
}

/** How long each row was followed, NaN where that is unknown. `events` is 1, 0 or NaN. */
export function timesOf(timing: Timing, events: Float64Array, warnings: Warning[]): Float64Array {
  const { columns, at, tick } = timing;
  const { ends, standIn } = ownEnds(timing, events);
  if (!canClose(timing)) refuseOpenEnds(timing, events);
  refuseEarlyEnds(timing, ends, events);
  if (standIn !== undefined && ends.includes(standIn))
    warnings.push(placeholderDoubt(columns.end, ends, standIn, events));
  if (at.studyEnd)
    warnings.push(
      ...lateEndDoubts(
        columns.end,
        ends,
        timing.unit === "days" && at.start
          ? tick * (Math.floor(at.studyEnd[0] / tick) + 1) - 1
          : at.studyEnd[0],
        at.start && columns.studyEnd?.cell(0),
      ),
    );
  const closed = closedEnds(timing, ends, events);
  refuseBadRows(
    columns.start ?? columns.lastSeen ?? columns.end,
    timing.sizes,
    (row) => closed[row] < (at.start?.[row] ?? 0),
    "Its follow-up would end before it began. Check `studyEnd` and `lastSeen`.",
  );
  return sinceStart(timing, closed);
}

export function sinceStart({ at, tick }: Timing, readings: Float64Array): Float64Array {
  return readings.map((value, row) => (value - (at.start?.[row] ?? 0)) / tick);
}

function refuseOpenEnds({ columns: { end }, open }: Timing, events: Float64Array): void {
  const rows = open.filter((row) => events[row] !== 1);
  if (rows.length === 0) return;
  throw new TcsurvError(
    "bad-value",
    `Column ${quoted(end.name)} has ${quoted(String(end.cell(rows[0])))} in place of an end for ${counted(rows.length, "row")}: ${placesOf(rows, end.locate)}. ${howToClose}`,
    { columns: [end.name], remedies: waysToClose },
  );
}

function refuseEarlyEnds(
  { columns: { start, end }, at, dateOrder, sizes }: Timing,
  ends: Float64Array,
  events: Float64Array,
): void {
  const isEarly = (row: number): boolean => ends[row] < (at.start?.[row] ?? 0);
  const early = rowsWhere(ends.length, isEarly);
  if (early.length === 0) return;
  const areCensored = early.every((row) => events[row] !== 1);
  const isOneValue = new Set(early.map((row) => ends[row])).size === 1;
  let remedies: Remedy[] | undefined;
  let remedy = start
    ? `That is before ${quoted(start.name)}. Correct it${dateOrder ? ", or check `dateOrder`" : ""}.`
    : "A time must be 0 or more. Correct it.";
  if (isOneValue && (early.length > 1 || /^-(1|9+)$/.test(String(ends[early[0]])))) {
    const missing = [String(end.cell(early[0]))];
    remedies = (areCensored ? waysToClose : [{}]).map((way) => ({ missing, ...way }));
    remedy = `That looks like a stand-in for no ${start ? "end" : "time"}. List it in \`missing\`.${areCensored ? ` ${howToClose}` : ""}`;
  } else if (!start && areCensored && early.length > 1) {
    remedy =
      "None of these rows has an event, so the negative times look like a mark of censoring. If so, take off the minus signs, and keep the rows as censored.";
  }
  refuseBadRows(end, sizes, isEarly, remedy, remedies);
}
