import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import { spacingOf } from "../outcome/doubts/snapshots.ts";
import { type Column, placesOf } from "../table/column.ts";
import {
  describer,
  type History,
  later,
  refuse,
  type Spans,
  spansOfIntervals,
  spansOfSnapshots,
  spansOfVisits,
} from "./spans.ts";
import { hasEnded, type StudyData } from "./study.ts";

/**
 * Links rows that were each read alone into their subjects' histories of time-varying covariates. Subjects are the
 * clusters, unless there are larger ones.
 */
export function asHistories(unlinked: StudyData, visits?: Float64Array): StudyData {
  const { roles, layout } = unlinked.blueprint;
  const column = unlinked.table.column(roles.subject as string);
  if (visits) return linked(...spansOfVisits(unlinked, column, visits));
  if (layout.kind === "intervals" && roles.entry !== undefined)
    throw new TcsurvError(
      "bad-option",
      "`subject` cannot be used with `entry`: with `start`, a subject enters at its first row's. Leave out `entry`.",
    );
  const warnings = [...unlinked.warnings];
  const spans = (layout.kind === "intervals" ? spansOfIntervals : spansOfSnapshots)(
    unlinked,
    column,
    warnings,
  );
  return linked({ ...unlinked, warnings }, spans);
}

function linked(study: StudyData, { histories, starts, ends, origins }: Spans): StudyData {
  const { data, table, blueprint } = study;
  const column = table.column(blueprint.roles.subject as string);
  refuseEventsBeforeEnd(histories, study, column);
  if (data.clusters) refuseSplitSubjects(histories, data.clusters, column);
  const subjects = new Int32Array(ends.length);
  for (const [subject, rows] of histories.entries()) for (const row of rows) subjects[row] = subject;
  let { layout } = blueprint;
  if (layout.kind === "snapshots" && layout.period === undefined) {
    const { isRegular, usual } = spacingOf(histories, starts, ends);
    if (isRegular) layout = { ...layout, period: usual };
  }
  const afterGaps = later(histories, (row, before) => starts[row] > ends[before]);
  return {
    ...study,
    blueprint: { ...blueprint, layout },
    data: { ...data, entry: starts, time: ends, clusters: data.clusters ?? subjects },
    subjects,
    origins,
    warnings: [...study.warnings, ...(afterGaps.length > 0 ? [gapWarning(afterGaps, column)] : [])],
  };
}

const gapWarning = (rows: readonly number[], column: Column): Warning => ({
  code: "history-gaps",
  message: `There is a gap in the history before ${counted(rows.length, "row")}: ${placesOf(rows, describer(column))}. Each such subject was taken to be censored where its gap begins, and to enter again where it ends.`,
});

function refuseEventsBeforeEnd(histories: readonly History[], { data }: StudyData, column: Column): void {
  refuse(
    histories.flatMap((rows) => rows.filter((row) => hasEnded(data, row)).slice(1)).sort((a, b) => a - b),
    column,
    "a subject has repeated events",
    "A bound is for one event. For the time to the first, keep each subject's rows up to it. For the time between events, give each spell its own `subject`, with its time counted from 0, and name this column as `cluster`. If the event column only says how the subject ended, give the subject's own time as `time`, and that of each row as `visit`.",
  );
  refuse(
    later(histories, (_, before) => hasEnded(data, before)),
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
