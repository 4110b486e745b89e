import { TcsurvError, type Warning } from "@tcsurv/core";
import { groupRows, order } from "@tcsurv/core/numerics";
import { counted, mergeNearTies, quoted } from "@tcsurv/core/support";
import { type Column, keysOf, placesOf, refuseCells } from "../table/column.ts";
import { snapshotDoubts, spacingOf } from "./doubts/snapshots.ts";
import type { Outcomes } from "./outcomes.ts";

/** One subject's rows, in order of time. */
type History = readonly number[];

/** When each row starts and ends, on the file's clock. */
interface Spans {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/**
 * Makes each row a landmark: it enters at its own start, with its own features, and ends as its subject does.
 * Subjects are the clusters, unless there are larger ones.
 */
export function asHistories(outcomes: Outcomes, column: Column): Outcomes {
  const { data } = outcomes;
  const keys = keysOf(column);
  refuseCells(column, (row) => keys[row] === null, "Give every row its subject.");
  const unordered = [...groupRows(keys).values()];
  const warnings = [...outcomes.warnings];
  const { histories, starts, ends } = (outcomes.starts ? ofIntervals : ofSnapshots)(
    outcomes,
    column,
    unordered,
    warnings,
  );
  refuseEventsBeforeEnd(histories, outcomes, column);

  const [time, event, competed] = [data.time.slice(), data.event.slice(), data.competed?.slice()];
  const subjects = new Int32Array(time.length);
  const afterGaps: number[] = [];
  histories.forEach((rows, subject) => {
    for (let i = rows.length - 1, last = rows[i]; i >= 0; i--) {
      const row = rows[i];
      // An event in a gap would not have been seen, so what came before it is censored there.
      if (starts[rows[i + 1]] > ends[row]) {
        afterGaps.push(rows[i + 1]);
        last = row;
      }
      [time[row], event[row], subjects[row]] = [ends[last], data.event[last], subject];
      if (competed) competed[row] = competed[last];
    }
  });
  if (afterGaps.length > 0) {
    warnings.push({
      code: "history-gaps",
      message: `There is a gap in the history before ${counted(afterGaps.length, "row")}: ${placesOf(
        afterGaps.sort((a, b) => a - b),
        describer(column),
      )}. Each such subject was taken to be censored where its gap begins, and to enter again where it ends.`,
    });
  }
  if (data.clusters) refuseSplitSubjects(histories, data.clusters, column);
  const clusters = data.clusters ?? subjects;
  const spacing = outcomes.starts ? undefined : spacingOf(histories, starts, ends);
  const ended = histories.filter((rows) => data.event[rows[rows.length - 1]]).length;
  return {
    ...outcomes,
    data: { ...data, time, event, competed, entry: starts, clusters },
    histories: {
      subjects: histories.length,
      events: ended,
      period: spacing?.isRegular ? spacing.usual : undefined,
    },
    warnings,
  };
}

const describer =
  (column: Column) =>
  (row: number): string =>
    `${column.locate(row)} (${quoted(String(column.cell(row)))})`;

const later = (histories: readonly History[], isWrong: (row: number, before: number) => unknown): number[] =>
  histories
    .flatMap((rows) => rows.filter((row, i) => i > 0 && isWrong(row, rows[i - 1])))
    .sort((a, b) => a - b);

function refuse(rows: readonly number[], column: Column, fault: string, remedy: string): void {
  if (rows.length === 0) return;
  throw new TcsurvError(
    "bad-value",
    `In column ${quoted(column.name)}, ${fault}: ${placesOf(rows, describer(column))}. ${remedy}`,
  );
}

function ofIntervals(
  { data, starts: given = data.time, unit }: Outcomes,
  column: Column,
  unordered: number[][],
  warnings: Warning[],
): Spans & { histories: History[] } {
  const histories = unordered.map((rows) =>
    rows.sort((a, b) => given[a] - given[b] || data.time[a] - data.time[b]),
  );
  // Dates say nothing of how long a case has lasted, so there a history's own clock begins with its first row.
  const elapsed = given.slice();
  if (unit) for (const rows of histories) for (const row of rows) elapsed[row] -= given[rows[0]];
  refuse(
    histories.map(([first]) => first).filter((row) => elapsed[row] < 0),
    column,
    "a history starts before 0",
    "Count each subject's time from its own beginning.",
  );
  const [starts, ends] = mergeNearTies([elapsed, elapsed.map((start, row) => start + data.time[row])]);
  refuse(
    later(histories, (row, before) => starts[row] < ends[before] || ends[row] === starts[before]),
    column,
    "a row overlaps an earlier one of its subject",
    "End each row where the next begins, or choose one outcome with `where`.",
  );
  const isOneApart = (row: number, before: number): boolean => starts[row] - ends[before] === 1;
  const oneApart = later(histories, isOneApart).length;
  if (oneApart > 0.8 * (starts.length - histories.length)) {
    for (const rows of histories)
      for (let i = 1; i < rows.length; i++)
        if (isOneApart(rows[i], rows[i - 1])) ends[rows[i - 1]] = starts[rows[i]];
    warnings.push({
      code: "history-gaps",
      message:
        "Nearly every row ends exactly 1 before its subject's next begins, as whole days or months are written. Those were not taken for gaps.",
    });
  }
  return { histories, starts, ends };
}

function ofSnapshots(
  { data: { time, entry } }: Outcomes,
  column: Column,
  unordered: number[][],
  warnings: Warning[],
): Spans & { histories: History[] } {
  const histories = unordered.map((rows) => Array.from(order(rows.map((row) => time[row])), (i) => rows[i]));
  refuse(
    later(histories, (row, before) => time[row] === time[before]),
    column,
    "a row has the same time as another of its subject, so the two overlap",
    "Keep one of them. If the time is each row's own length, give `start` and `end` in its place.",
  );
  const starts = new Float64Array(time.length);
  for (const rows of histories)
    for (let i = 0; i < rows.length; i++)
      starts[rows[i]] = i > 0 ? time[rows[i - 1]] : (entry?.[rows[0]] ?? 0);
  warnings.push(...snapshotDoubts(histories, starts, time, describer(column)));
  return { histories, starts, ends: time };
}

function refuseEventsBeforeEnd(histories: readonly History[], { data }: Outcomes, column: Column): void {
  const hasEnded = (row: number): boolean => Boolean(data.event[row] || data.competed?.[row]);
  refuse(
    histories.flatMap((rows) => rows.filter(hasEnded).slice(1)).sort((a, b) => a - b),
    column,
    "a subject has repeated events",
    "A bound is for one event. For the time to the first, keep each subject's rows up to it. For the time between events, give each spell its own `subject`, with its time counted from 0, and name this column as `cluster`. If the event column only says how the subject ended, set it on the last row alone.",
  );
  refuse(
    later(histories, (_, before) => hasEnded(before)),
    column,
    "a row comes after its subject's event",
    "Remove the rows after the event; or, if the case was restored, give that spell its own `subject`.",
  );
}

function refuseSplitSubjects(histories: readonly History[], clusters: Int32Array, column: Column): void {
  refuse(
    later(histories, (row, before) => clusters[row] !== clusters[before]),
    column,
    "a subject changes its `cluster`",
    "Give all of a subject's rows the same one.",
  );
}
