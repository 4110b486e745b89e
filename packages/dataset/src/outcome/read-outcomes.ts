import { type SurvivalData, survivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { type CaseData, counted, mergeNearTies, quoted } from "@tcsurv/core/support";
import { type Column, placesOf, refuseCells, rowsWhere } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { directionWarnings } from "./doubts/event-direction.ts";
import { lopsidedGapDoubts } from "./doubts/lopsided-gaps.ts";
import { checkedEntries, instantWarnings } from "./entry.ts";
import { readEvents } from "./events.ts";
import { followUpOf, readTiming, sinceStart, type Timing } from "./follow-up.ts";
import { asHistories } from "./histories.ts";
import type { OutcomeOptions } from "./options.ts";
import type { Outcomes } from "./outcomes.ts";
import { proposedOutcome } from "./proposal.ts";
import { readClusters, readWeights } from "./sampling.ts";
import { refuseTotals } from "./totals.ts";
import { rowsMeeting } from "./where.ts";

export function readOutcomes(file: ColumnTable, options: OutcomeOptions): Outcomes {
  const used = columnsUsed(file, options);
  const whole = rowsMeeting(file, options.where).withMissing(options.missing);
  if (options.time !== undefined) refuseTotals(whole, whole.column(options.time));
  const warnings: Warning[] = [];
  const timing = readTiming(whole, options, warnings);
  const {
    times,
    events,
    competed: rivals,
  } = timesAndEvents(whole.column(options.event), timing, options, warnings);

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
  const [anyEvent, competed] = [gather(events, kept), rivals && gather(rivals, kept)];
  const event = anyEvent.map((happened, row) => happened - (competed?.[row] ?? 0));
  if (!event.includes(1)) {
    throw new TcsurvError(
      "no-events",
      `No row has an event in column ${quoted(whole.column(options.event).name)}. Check the column, or set \`eventValue\`.`,
    );
  }
  const [ended, entered, lastWell] = [timing.at.censoringTime, timing.at.entry, timing.at.lastWell].map(
    (at) => ofKept(at && sinceStart(timing, at)),
  );
  const onClock = mergedTimes(gather(times, kept), anyEvent, ended, entered, table, options);
  const data = {
    ...survivalData({
      time: onClock.time,
      event,
      weights: ofKept(weights),
      clusters: options.cluster === undefined ? undefined : readClusters(table.column(options.cluster)),
    }),
    ...onClock,
    ...(competed && { competed }),
  };
  if (options.subject === undefined) warnings.push(...instantWarnings(data, table.column(options.event)));
  const starts = ofKept(timing.at.start)?.map((start) => start / timing.tick);
  const outcomes = {
    table,
    data,
    counts: ofKept(counts),
    starts,
    lastWell,
    unit: timing.unit,
    dateOrder: timing.dateOrder,
    options,
    used,
    warnings,
  };
  return options.subject === undefined ? outcomes : asHistories(outcomes, table.column(options.subject));
}

/** Pairs of options that cannot work together, and why. */
const clashes: readonly (readonly [keyof OutcomeOptions, keyof OutcomeOptions, string])[] = [
  ["subject", "count", "a history is one case. Give each case its own rows, or use `weights`"],
  ["subject", "censoringTime", "a history's censoring is read from its rows. Leave out `censoringTime`"],
  ["lastWell", "checkedEvery", "each says when the checks were. Give one"],
  ["lastWell", "subject", "a history has a check on every row. Give `checkedEvery`"],
  ["lastWell", "censoringTime", "follow-up ends at the last check. Leave out `censoringTime`"],
  ["checkedEvery", "censoringTime", "follow-up ends at the last check. Leave out `censoringTime`"],
];

function refuseClashes(options: OutcomeOptions): void {
  const fail = (first: string, second: string, reason: string): never => {
    throw new TcsurvError("bad-option", `\`${first}\` cannot be used with \`${second}\`: ${reason}.`);
  };
  for (const [first, second, reason] of clashes)
    if (options[first] !== undefined && options[second] !== undefined) fail(first, second, reason);
  if ([options.subject, options.start, options.entry].every((name) => name !== undefined))
    fail("subject", "entry", "with `start`, a subject enters at its first row's. Leave out `entry`");
}

function columnsUsed(table: ColumnTable, options: OutcomeOptions): string[] {
  const { time, start, end, lastSeen, event, weights, count, cluster, censoringTime, where = {} } = options;
  if (
    time === undefined ? start === undefined || end === undefined : start !== undefined || end !== undefined
  ) {
    throw new TcsurvError("bad-option", "Give either `time`, or both `start` and `end`.", {
      remedies: proposedOutcome(table),
    });
  }
  refuseClashes(options);
  if (table.length === 0)
    throw new TcsurvError("too-few-rows", "The data has no rows. Give one row for each case.");
  const namesOf = (...given: (string | undefined)[]): string[] =>
    given.flatMap((name) => (name === undefined ? [] : table.column(name).name));
  // The event may be read from the end, and a row is last seen when it is censored.
  const used = [
    ...namesOf(start),
    ...new Set(namesOf(time, end, event)),
    ...namesOf(weights, count, options.entry),
    ...new Set(namesOf(cluster, options.subject)),
    ...new Set(namesOf(lastSeen, censoringTime, options.lastWell)),
  ];
  const twice = [...used, ...namesOf(options.groups)].find((name, j, all) => all.indexOf(name) !== j);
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
): Record<"times" | "events", Float64Array> & Pick<CaseData, "competed"> {
  if (column === timing.columns.end && options.competing)
    throw new TcsurvError(
      "bad-option",
      "`competing` needs `event` to be a column of codes, not the end. Name one.",
    );
  const {
    values: events,
    isYesOrNo,
    competed,
  } = column === timing.columns.end
    ? { values: eventsFromEnds(timing), isYesOrNo: false, competed: undefined }
    : readEvents(column, options, warnings);
  const marked = new Set(timing.marked);
  refuseCells(
    timing.columns.end,
    (row) => marked.has(row) && events[row] === 1,
    `That marks a censored time, but column ${quoted(column.name)} says that the event happened. Correct one of them, or check \`eventValue\`.`,
  );
  for (const row of marked) events[row] = 0;
  const times = followUpOf(timing, events, warnings);
  warnings.push(...lopsidedGapDoubts(timing.columns.end, times, events));
  // Marked times have already confirmed the direction.
  if (isYesOrNo && marked.size === 0) warnings.push(...directionWarnings(column.name, times, events));
  return { times, events, competed };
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

/** The times, with any censoring times and entries checked against them. */
function mergedTimes(
  times: Float64Array,
  events: Float64Array,
  ended: Float64Array | undefined,
  entered: Float64Array | undefined,
  table: ColumnTable,
  options: OutcomeOptions,
): Pick<SurvivalData, "time" | "censoringTime" | "entry"> {
  const [endColumn, entryColumn] = [options.censoringTime, options.entry].map((name) =>
    name === undefined ? undefined : table.column(name),
  );
  if (endColumn)
    refuseCells(
      endColumn,
      (row) => Number.isNaN(ended?.[row]),
      "Give every row a censoring time, or leave out `censoringTime`.",
    );
  const entries = entryColumn && entered && checkedEntries(entryColumn, entered, options.start !== undefined);
  const [time, ...others] = mergeNearTies([times, ended, entries].filter((column) => column !== undefined));
  const [censoringTime, entry] = [ended && others[0], entries && others.at(-1)];
  if (endColumn && censoringTime) {
    refuseCells(
      endColumn,
      (row) => (events[row] ? censoringTime[row] < time[row] : censoringTime[row] !== time[row]),
      "A censoring time must equal the time of a censored row, and be no earlier than an event. Correct it, or leave out `censoringTime`.",
    );
  }
  if (entryColumn && entry) {
    const remedy = "That entry is after the row's exit. Correct it. Both must be on one clock, such as age.";
    refuseCells(entryColumn, (row) => entry[row] > time[row], remedy);
  }
  return { time, censoringTime, entry };
}
