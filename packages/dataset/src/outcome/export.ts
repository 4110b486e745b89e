import type { Warning } from "@tcsurv/core";
import { gather, sum } from "@tcsurv/core/numerics";
import { counted, greatest, withDismissed } from "@tcsurv/core/support";
import { type Column, keysOf, placesOf } from "../table/column.ts";
import { constantColumn, isValue } from "../table/objects.ts";
import { ColumnTable } from "../table/table.ts";
import { dateText } from "./dated.ts";
import { checkUnit, type Timekeeping } from "./entry.ts";
import { readTiming } from "./follow-up.ts";
import type { OutcomeOptions } from "./options.ts";
import type { Outcomes } from "./outcomes.ts";
import { readOutcomes } from "./read-outcomes.ts";
import { lastRowsOf } from "./spans.ts";
import { readSurvived } from "./survived.ts";

/** An export, and which of its cases are running on the day. */
export interface Running {
  /** All the rows that existed then. */
  readonly outcomes: Outcomes;
  /** The running ones, or for a history its latest, and how long each has lasted. */
  readonly rows: Int32Array;
  readonly survived: Float64Array;
  /** In cases: those that had an event of any kind, and those that left without one. */
  readonly ended: number;
  readonly lost: number;
  readonly warnings: readonly Warning[];
}

/** With `survived`, that says how long each has lasted. Otherwise their dates do, or their own times. */
export function readRunning(
  file: ColumnTable,
  given: OutcomeOptions,
  timekeeping: Timekeeping & { readonly isDated: boolean },
  survived?: string | number,
): Running {
  const [table, options] = withOutcomeColumns(file, given, survived);
  const warnings: Warning[] = [];
  if (timekeeping.isDated && options.asOf === undefined && file.has(given.start ?? (given.time as string))) {
    options.asOf = latestDateIn(table, options);
    const message = `The forecast starts from ${options.asOf}, the latest date in the file. If it was taken later, give \`asOf\`.`;
    if (survived === undefined) warnings.push({ code: "as-of", message });
  }
  const outcomes = readOutcomes(table, options);
  checkUnit(timekeeping.unit, outcomes.unit);
  const { data, starts, asOf, counts, histories } = outcomes;
  const cases = lastRowsOf(outcomes);
  const open = cases.filter((row) => !data.event[row] && !data.competed?.[row]);
  const ageOf = (row: number): number => (starts && asOf !== undefined ? asOf - starts[row] : data.time[row]);
  const isSeen = (row: number): boolean =>
    ageOf(row) - data.time[row] <=
    (histories?.areSnapshots ? 1.5 * (histories.period ?? Infinity) : Number(outcomes.unit === "days"));
  const unseen = open.filter((row) => !isSeen(row));
  // Where the others are followed to the day, one that is not has left. Where none is, the dates are those of the last contact.
  const haveLeft = unseen.length <= 0.8 * open.length && survived === undefined;
  const rows = haveLeft ? open.filter(isSeen) : open;
  const casesIn = (some: Int32Array): number => (counts ? sum(gather(counts, some)) : some.length);
  if (unseen.length > 0 && survived === undefined) {
    const treatment = haveLeft
      ? "They were taken to have left, and are not forecast."
      : "They were taken to be running still, though some may have ended since.";
    warnings.push({
      code: "last-seen",
      message: `${counted(casesIn(unseen), "case")} had no event, but follow-up stopped before ${options.asOf}: ${placesOf([...unseen], outcomes.table.columns[0].locate)}. ${treatment}`,
    });
  }
  return {
    outcomes,
    rows,
    survived:
      survived === undefined
        ? Float64Array.from(rows, ageOf)
        : readSurvived(outcomes.table.select(rows), survived, timekeeping),
    ended: casesIn(cases) - casesIn(open),
    lost: casesIn(open) - casesIn(rows),
    warnings: [
      ...warnings,
      ...withDismissed(outcomes.warnings, options.dismiss).filter(({ code }) => !unremarkable.includes(code)),
    ],
  };
}

/** An export need not have every kind of event, and the fit has already said how its codes are read. */
const unremarkable = [
  "event-value",
  "competing-value",
  "competing-events",
  "event-coding",
  "event-direction",
  "instant-exit",
  "dismissed",
];

/** A list of running cases need say nothing of how they ended, so empty columns stand in for any that it lacks. */
function withOutcomeColumns(
  file: ColumnTable,
  given: OutcomeOptions,
  survived: string | number | undefined,
): [ColumnTable, { -readonly [Key in keyof OutcomeOptions]: OutcomeOptions[Key] }] {
  const options = { ...given, allEnded: false, lastWell: undefined, checkedEvery: undefined };
  const added: Column[] = [];
  const add = (name: string, value: string | number): string => {
    added.push(constantColumn(name, value, file.length));
    return name;
  };
  const lacks = (name: string | undefined): boolean => name !== undefined && !file.has(name);
  if (survived !== undefined && lacks(options.start ?? options.time))
    Object.assign(options, {
      time: add("(time)", 0),
      start: undefined,
      end: undefined,
      lastSeen: undefined,
      entry: undefined,
      subject: undefined,
      visit: undefined,
    });
  if (lacks(options.end)) options.end = add("(end)", "");
  if (survived !== undefined && lacks(options.entry) && !isValue(file, options.entry as string))
    options.entry = undefined;
  const isReadFromEnd = given.event === given.end || given.event === given.time;
  if (
    isReadFromEnd
      ? ![options.end, options.time].includes(given.event)
      : lacks(given.event) || keysOf(file.column(given.event)).every((key) => key === null)
  )
    Object.assign(options, {
      event: add("(event)", 0),
      eventValue: undefined,
      competing: undefined,
      censoredCount: undefined,
    });
  return [new ColumnTable([...file.columns, ...added], file.length, file.warnings), options];
}

function latestDateIn(table: ColumnTable, options: OutcomeOptions): string {
  const { at, unit, tick } = readTiming(table.withMissing(options.missing), options, []);
  const latest =
    Math.max(...[at.start, at.end, at.lastSeen, at.visit].map((dates) => greatest(dates ?? []))) / tick;
  return dateText(unit === "days" ? Math.ceil(latest) : latest, unit);
}
