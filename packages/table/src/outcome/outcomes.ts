import { type SurvivalData, survivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { counted, quoted } from "@tcsurv/core/support";
import type { TimeUnit } from "../cells/durations.ts";
import { type Column, placesOf, refuseCells, rowsWhere } from "../column.ts";
import { directionWarnings } from "../doubts/event-direction.ts";
import { lopsidedGapDoubts } from "../doubts/lopsided-gaps.ts";
import type { ColumnTable } from "../table.ts";
import { readEvents } from "./events.ts";
import { followUpOf, howToClose, readTiming, sinceStart, type Timing } from "./follow-up.ts";
import type { OutcomeOptions } from "./options.ts";
import { readClusters, readWeights } from "./sampling.ts";
import { mergeNearTies } from "./ties.ts";
import { refuseTotals } from "./totals.ts";
import { rowsMeeting } from "./where.ts";

export interface Outcomes {
  /** The rows that have an outcome. */
  readonly table: ColumnTable;
  /** One for each of them, without features. */
  readonly data: SurvivalData;
  readonly counts?: Float64Array;
  /** With `start` and `end`: when each row began, in the unit of its time. */
  readonly starts?: Float64Array;
  /** Undefined unless the cells show it. */
  readonly unit?: TimeUnit;
  readonly options: OutcomeOptions;
  /** The names of the columns that were used. */
  readonly used: readonly string[];
  readonly warnings: Warning[];
}

export function readOutcomes(file: ColumnTable, options: OutcomeOptions): Outcomes {
  const used = columnsUsed(file, options);
  const whole = rowsMeeting(file, options.where).withMissing(options.missing);
  if (options.time !== undefined) refuseTotals(whole, whole.column(options.time));
  const warnings: Warning[] = [];
  const timing = readTiming(whole, options, warnings);
  const { times, events } = timesAndEvents(whole.column(options.event), timing, options, warnings);

  const lacksOutcome = (row: number): boolean => Number.isNaN(times[row] + events[row]);
  const [weights, counts] = (
    [
      ["weight", options.weights],
      ["count", options.count],
    ] as const
  ).map(([what, name]) =>
    name === undefined ? undefined : readWeights(whole.column(name), what, lacksOutcome, warnings),
  );
  const kept = Int32Array.from(
    rowsWhere(whole.length, (row) => !lacksOutcome(row) && weights?.[row] !== 0 && counts?.[row] !== 0),
  );
  if (kept.length === 0)
    throw new TcsurvError(
      "too-few-rows",
      "Every row lacks a time or an event, or has a weight or count of 0. Check that the right columns are named.",
    );
  const lacking = rowsWhere(whole.length, lacksOutcome);
  if (lacking.length > 0) {
    warnings.push({
      code: "rows-left-out",
      message: `Left out ${counted(lacking.length, "row")} with no time or no event: ${placesOf(lacking, timing.columns.end.locate)}.`,
    });
  }
  const table = kept.length < whole.length ? whole.select(kept) : whole;
  const ofKept = (values: Float64Array | undefined): Float64Array | undefined =>
    values && gather(values, kept);
  const event = gather(events, kept);
  if (!event.includes(1)) {
    throw new TcsurvError(
      "no-events",
      `No row has an event in column ${quoted(whole.column(options.event).name)}. Check the column, or set \`eventValue\`.`,
    );
  }
  const ended = ofKept(timing.at.censoringTime && sinceStart(timing, timing.at.censoringTime));
  const data = survivalData({
    ...withCensoringTimes(gather(times, kept), event, ended, table, options),
    event,
    weights: ofKept(weights),
    clusters: options.cluster === undefined ? undefined : readClusters(table.column(options.cluster)),
  });
  const starts = ofKept(timing.at.start)?.map((start) => start / timing.tick);
  return { table, data, counts: ofKept(counts), starts, unit: timing.unit, options, used, warnings };
}

function columnsUsed(table: ColumnTable, options: OutcomeOptions): string[] {
  const { time, start, end, lastSeen, event, weights, count, cluster, censoringTime, where = {} } = options;
  if (
    time === undefined ? start === undefined || end === undefined : start !== undefined || end !== undefined
  ) {
    throw new TcsurvError("bad-option", "Give either `time`, or both `start` and `end`.");
  }
  if (table.length === 0)
    throw new TcsurvError("too-few-rows", "The data has no rows. Give one row for each case.");
  const namesOf = (...given: (string | undefined)[]): string[] =>
    given.flatMap((name) => (name === undefined ? [] : table.column(name).name));
  // The event may be read from the end, and a row is last seen when it is censored.
  const used = [
    ...namesOf(start),
    ...new Set(namesOf(time, end, event)),
    ...namesOf(weights, count, cluster),
    ...new Set(namesOf(lastSeen, censoringTime)),
  ];
  const twice = used.find((name, j) => used.indexOf(name) !== j);
  if (twice)
    throw new TcsurvError(
      "bad-option",
      `Column ${quoted(twice)} is given two roles. Name a different column for each.`,
    );
  const fixed = Object.keys(where).filter((name) => [where[name]].flat().length === 1);
  return [...used, ...namesOf(...fixed)];
}

/** NaN where either is unknown. */
function timesAndEvents(
  column: Column,
  timing: Timing,
  options: OutcomeOptions,
  warnings: Warning[],
): Record<"times" | "events", Float64Array> {
  const { values: events, isYesOrNo } =
    column === timing.columns.end
      ? { values: eventsFromEnds(timing), isYesOrNo: false }
      : readEvents(column, options, warnings);
  const marked = new Set(timing.marked);
  refuseCells(
    timing.columns.end,
    (row) => marked.has(row) && events[row] === 1,
    `That marks a censored time, but column ${quoted(column.name)} says that the event happened. Correct one of them, or check \`eventValue\`.`,
  );
  for (const row of marked) events[row] = 0;
  const times = followUpOf(timing, events, warnings);
  warnings.push(...lopsidedGapDoubts(timing.columns.end, times, events, howToClose));
  // Marked times have already confirmed the direction.
  if (isYesOrNo && marked.size === 0) warnings.push(...directionWarnings(column.name, times, events));
  return { times, events };
}

function eventsFromEnds({ at, marked, columns }: Timing): Float64Array {
  const isMarked = new Set(marked);
  if (marked.length > 0)
    return at.end.map((time, row) => (Number.isNaN(time) ? time : Number(!isMarked.has(row))));
  if (at.end.some(Number.isNaN)) return at.end.map((time) => Number(!Number.isNaN(time)));
  throw new TcsurvError(
    "bad-option",
    `Column ${quoted(columns.end.name)} is given two roles, but no cell of it is empty or marked as censored. Name a different column for each.`,
  );
}

function withCensoringTimes(
  times: Float64Array,
  events: Float64Array,
  ended: Float64Array | undefined,
  table: ColumnTable,
  options: OutcomeOptions,
): Pick<SurvivalData, "time" | "censoringTime"> {
  if (!ended || options.censoringTime === undefined) return { time: mergeNearTies([times])[0] };
  const column = table.column(options.censoringTime);
  refuseCells(
    column,
    (row) => Number.isNaN(ended[row]),
    "Give every row a censoring time, or leave out `censoringTime`.",
  );
  const [time, censoringTime] = mergeNearTies([times, ended]);
  refuseCells(
    column,
    (row) => (events[row] ? censoringTime[row] < time[row] : censoringTime[row] !== time[row]),
    "A censoring time must equal the time of a censored row, and be no earlier than an event. Correct it, or leave out `censoringTime`.",
  );
  return { time, censoringTime };
}
