import { type SurvivalData, survivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { type CaseData, counted, greatest, least, listed, mergeNearTies, quoted } from "@tcsurv/core/support";
import { refuseBadRows, sizesOf } from "../outcome/bad-rows.ts";
import { directionWarnings, refuseEventsWithNoEnd } from "../outcome/doubts/event-direction.ts";
import { limitDoubts } from "../outcome/doubts/limits.ts";
import { lopsidedGapDoubts } from "../outcome/doubts/lopsided-gaps.ts";
import { startAsEntryWarnings } from "../outcome/doubts/start-as-entry.ts";
import { checkUnit, instantWarnings, validatedEntries } from "../outcome/entry.ts";
import type { Events } from "../outcome/event-codes.ts";
import { isHistory } from "../outcome/layout.ts";
import type { OutcomeOptions } from "../outcome/options.ts";
import { readClusters, readWeights } from "../outcome/sampling.ts";
import { blankBadRows, latestDateIn, sinceStart, type Timing, timesOf } from "../outcome/timing.ts";
import { placesOf, refuseCells, rowsWhere } from "../table/column.ts";
import { columnOrValue, isValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { asItStood, type Recorded } from "./as-of.ts";
import type { BlueprintSoFar } from "./blueprint.ts";
import { asHistories } from "./histories.ts";
import { withinHorizon } from "./horizon.ts";
import { checkGapOf } from "./interval-censoring.ts";
import { type ReadingNeeds, readRecords } from "./records.ts";
import type { StudyData } from "./study.ts";

/** The one way from a table to its follow-up. The study's own blueprint is the given one, with all else that its rows settled. */
export function readStudy(file: ColumnTable, given: BlueprintSoFar, reading: ReadingNeeds = {}): StudyData {
  const warnings: Warning[] = [];
  const { layout, used, roles: options, ...records } = readRecords(file, given, reading, warnings);
  const recorded = asItStood(records, layout);
  const whole = recorded.table;
  const amountsIn = (name?: string): Float64Array | undefined =>
    name === undefined ? undefined : whole.column(name).numbers().values;
  const sizes = sizesOf(amountsIn(options.count) ?? recorded.counts, amountsIn(options.weights));
  const timing = { ...recorded.timing, sizes };
  checkUnit(given.unit, timing.unit);
  if (options.event && timing.at.start)
    refuseEventsWithNoEnd(
      whole.column(options.event),
      timing.columns.end,
      timing.at.end,
      recorded.events.values,
    );
  const dropped = options.dropBadRows ? blankBadRows(timing, recorded.events.values, warnings) : undefined;
  const { times, events, competed: allCompeted } = timesAndEvents(recorded.events, timing, options, warnings);
  const lacksOutcome = (row: number): boolean => Number.isNaN(times[row] + events[row]);
  const [weights, counts = recorded.counts] = (
    [
      ["weight", options.weights],
      ["count", options.count],
    ] as const
  ).map(([what, name]) =>
    name === undefined ? undefined : readWeights(whole.column(name), what, lacksOutcome, warnings),
  );
  const isOver = overBeforeEntry(recorded, times, options, warnings);
  const kept = Int32Array.from(
    rowsWhere(
      whole.length,
      (row) => !lacksOutcome(row) && !isOver(row) && weights?.[row] !== 0 && counts?.[row] !== 0,
    ),
  );
  if (kept.length === 0)
    throw new TcsurvError(
      "too-few-rows",
      "Every row lacks a time or an event, or has a weight or count of 0. Check that the right columns are named.",
    );
  const lacking = rowsWhere(whole.length, (row) => lacksOutcome(row) && !dropped?.has(row));
  if (lacking.length > 0) {
    warnings.push({
      code: "rows-left-out",
      message: `Left out ${counted(lacking.length, "row")} with no time or no event: ${listed(lacking.map(timing.columns.end.locate), 10)}.`,
    });
  }
  const isAllKept = kept.length === whole.length;
  const table = isAllKept ? whole : whole.select(kept);
  const ofKept = <Values extends Float64Array | undefined>(values: Values): Values =>
    values && !isAllKept ? gather(values, kept) : values;
  const anyEvent = ofKept(events);
  const competed = allCompeted && gather(allCompeted, kept);
  const event = anyEvent.map((happened, row) => happened - (competed?.[row] ?? 0));
  const { censoringTime, entry, lastWell: well, visit } = timing.at;
  const [ended, entered, lastWell, visits] = [censoringTime, entry, well, visit].map((at) =>
    ofKept(at && sinceStart(timing, at)),
  );
  const onClock = mergedTimes(
    ofKept(times),
    anyEvent,
    ended,
    entered,
    table,
    options,
    timing.at.start !== undefined,
    ofKept(sizes),
  );
  const data = {
    ...survivalData({
      time: onClock.time,
      event,
      weights: ofKept(weights),
      clusters: options.cluster === undefined ? undefined : readClusters(table.column(options.cluster)),
    }),
    ...onClock,
    ...(given.entersAtStart && !onClock.entry && { entry: new Float64Array(kept.length) }),
    ...(competed && { competed }),
  };
  if (!isHistory(layout))
    warnings.push(
      ...instantWarnings(data, table.columns[0], options.asOf !== undefined),
      ...startAsEntryWarnings(timing),
    );
  const rows: StudyData = {
    blueprint: {
      ...given,
      roles: options,
      layout: layout.kind === "snapshots" ? { lead: timing.lead, ...layout } : layout,
      unit: timing.unit,
      dateOrder: options.dateOrder ?? timing.dateOrder,
    },
    table,
    ids: gather(recorded.ids, kept),
    data,
    counts: ofKept(counts),
    origins: ofKept(timing.at.start)?.map((start) => start / timing.tick),
    lastWell,
    date:
      timing.at.start &&
      (timing.at.asOf?.[0] ?? timing.at.studyEnd?.[0] ?? latestDateIn(timing)) / timing.tick,
    latest: timing.at.start && latestDateIn(records.timing) / timing.tick,
    used,
    warnings,
  };
  return withinHorizon(settled(isHistory(layout) ? asHistories(rows, visits) : rows));
}

/** With one `entry` date for all, the study is of the time since, and a case that was over by then has no part in it. */
function overBeforeEntry(
  { table, timing }: Recorded,
  times: Float64Array,
  { entry, subject }: OutcomeOptions,
  warnings: Warning[],
): (row: number) => boolean {
  const { at } = timing;
  if (entry === undefined || !at.entry || !at.start || subject !== undefined || !isValue(table, entry))
    return () => false;
  const entries = sinceStart(timing, at.entry);
  const isOver = (row: number): boolean => times[row] < entries[row];
  const rows = rowsWhere(table.length, isOver);
  if (rows.length === table.length)
    throw new TcsurvError("too-few-rows", "Every case was over before the `entry`. Give an earlier date.");
  const message = `Left out ${counted(rows.length, "row")} whose follow-up was over before the \`entry\`: ${placesOf(rows, timing.columns.end.locate)}.`;
  if (rows.length > 0) warnings.push({ code: "rows-left-out", message });
  return isOver;
}

function settled(study: StudyData): StudyData {
  const { blueprint, origins, data } = study;
  return {
    ...study,
    // Intervals that are plain numbers turn out to be ages.
    date: origins && study.date,
    blueprint: {
      ...blueprint,
      calendar: origins && [least(origins), greatest(origins.map((origin, row) => origin + data.time[row]))],
      checkGap: checkGapOf(study) || blueprint.checkGap,
    },
  };
}

/** NaN where either is unknown. */
function timesAndEvents(
  { values: events, isYesOrNo, competed }: Events,
  timing: Timing,
  options: OutcomeOptions,
  warnings: Warning[],
): Record<"times" | "events", Float64Array> & Pick<CaseData, "competed"> {
  const marked = new Set(timing.marked);
  const source = options.event ? `column ${quoted(options.event)}` : "`allEnded`";
  refuseCells(
    timing.columns.end,
    (row) => marked.has(row) && events[row] === 1,
    `That marks a censored time, but ${source} says that the event happened. Correct one of them, or check \`eventValue\`.`,
  );
  for (const row of marked) events[row] = 0;
  warnings.push(...limitDoubts(timing, events));
  const times = timesOf(timing, events, warnings);
  const { start, end } = timing.columns;
  const lacksStart = start && timing.at.start?.some(Number.isNaN) && !timing.at.end.some(Number.isNaN);
  warnings.push(...lopsidedGapDoubts(lacksStart ? start : end, times, events));
  // Marked times have already confirmed the direction.
  if (isYesOrNo && marked.size === 0) warnings.push(...directionWarnings(options.event, times, events));
  return { times, events, competed };
}

/** The times, with any censoring times and entries checked against them. */
function mergedTimes(
  times: Float64Array,
  events: Float64Array,
  ended: Float64Array | undefined,
  entered: Float64Array | undefined,
  table: ColumnTable,
  options: OutcomeOptions,
  isOnCalendar: boolean,
  sizes: Float64Array | undefined,
): Pick<SurvivalData, "time" | "censoringTime" | "entry"> {
  const endColumn = options.censoringTime === undefined ? undefined : table.column(options.censoringTime);
  const entryColumn = options.entry === undefined ? undefined : columnOrValue(table, "entry", options.entry);
  if (endColumn)
    refuseCells(
      endColumn,
      (row) => Number.isNaN(ended?.[row]),
      "Give every row a censoring time, or leave out `censoringTime`.",
    );
  const entries = entryColumn && entered && validatedEntries(entryColumn, entered, isOnCalendar);
  const [time, ...others] = mergeNearTies([times, ended, entries].filter((column) => column !== undefined));
  const censoringTime = ended && others[0];
  const entry = entries && others.at(-1);
  if (endColumn && censoringTime) {
    refuseCells(
      endColumn,
      (row) => (events[row] ? censoringTime[row] < time[row] : censoringTime[row] !== time[row]),
      "A censoring time must equal the time of a censored row, and be no earlier than an event. Correct it, or leave out `censoringTime`.",
    );
  }
  if (entryColumn && entry) {
    const remedy = "That entry is after the row's exit. Correct it. Both must be on one clock, such as age.";
    refuseBadRows(entryColumn, sizes, (row) => entry[row] > time[row], remedy);
  }
  return { time, censoringTime, entry };
}
