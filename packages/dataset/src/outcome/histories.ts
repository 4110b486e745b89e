import { TcsurvError } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import { type Column, placesOf } from "../table/column.ts";
import { spacingOf } from "./doubts/snapshots.ts";
import type { Outcomes } from "./outcomes.ts";
import {
  describer,
  type History,
  later,
  ofIntervals,
  ofSnapshots,
  ofVisits,
  refuse,
  repeatsStart,
  type Spans,
  subjectsIn,
} from "./spans.ts";

/**
 * Makes each row a landmark: it enters at its own start, with its own features, and ends as its subject does.
 * Subjects are the clusters, unless there are larger ones.
 */
export function asHistories(outcomes: Outcomes, column: Column, visits?: Float64Array): Outcomes {
  if (visits) return linked(...ofVisits(outcomes, column, visits));
  const unordered = subjectsIn(column);
  const { starts, options } = outcomes;
  const areIntervals = starts && options.time === undefined && !repeatsStart(unordered, starts);
  if (areIntervals && options.entry !== undefined)
    throw new TcsurvError(
      "bad-option",
      "`subject` cannot be used with `entry`: with `start`, a subject enters at its first row's. Leave out `entry`.",
    );
  const warnings = [...outcomes.warnings];
  const spans = (areIntervals ? ofIntervals : ofSnapshots)(outcomes, column, unordered, warnings);
  return linked({ ...outcomes, warnings }, spans);
}

function linked(outcomes: Outcomes, { histories, starts, ends, origins, areSnapshots }: Spans): Outcomes {
  const { data, table, options } = outcomes;
  const column = table.column(options.subject as string);
  const warnings = [...outcomes.warnings];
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
  const spacing = areSnapshots ? spacingOf(histories, starts, ends) : undefined;
  const ended = histories.filter((rows) => data.event[rows[rows.length - 1]]).length;
  return {
    ...outcomes,
    data: { ...data, time, event, competed, entry: starts, clusters },
    starts: origins,
    ends,
    histories: {
      areSnapshots,
      subjects: histories.length,
      events: ended,
      period: spacing?.isRegular ? spacing.usual : undefined,
    },
    warnings,
  };
}

function refuseEventsBeforeEnd(histories: readonly History[], { data }: Outcomes, column: Column): void {
  const hasEnded = (row: number): boolean => Boolean(data.event[row] || data.competed?.[row]);
  refuse(
    histories.flatMap((rows) => rows.filter(hasEnded).slice(1)).sort((a, b) => a - b),
    column,
    "a subject has repeated events",
    "A bound is for one event. For the time to the first, keep each subject's rows up to it. For the time between events, give each spell its own `subject`, with its time counted from 0, and name this column as `cluster`. If the event column only says how the subject ended, give the subject's own time as `time`, and that of each row as `visit`.",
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
