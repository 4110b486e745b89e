import type { Warning } from "@tcsurv/core";
import { gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, selectCases } from "@tcsurv/core/support";
import type { ColumnTable } from "../table/table.ts";
import type { Blueprint } from "./blueprint.ts";

/** Counting-process rows on one clock: the time since each case began. Whatever the layout, a case's rows never overlap. */
export interface FollowUp {
  /** Without features. A row is at risk from its `entry`, or from 0, until its `time`, as the file recorded it. */
  readonly data: CaseData;
  /** In a history: whose each row is. */
  readonly subjects?: Int32Array;
  /** In a dated file: the date at which each row's clock read 0, in the unit of time. */
  readonly origins?: Float64Array;
  /** How many cases each row stands for. */
  readonly counts?: Float64Array;
  /** With `lastWell`: that time, or NaN. */
  readonly lastWell?: Float64Array;
}

/** A file as it was understood. */
export interface StudyData extends FollowUp {
  readonly blueprint: Blueprint;
  /** The rows that have an outcome. */
  readonly table: ColumnTable;
  /** Tells which row is which, in readings of one file as of different dates. */
  readonly ids: Int32Array;
  /** In a dated file: the date on which it stands. That is `asOf`, or `studyEnd`, or else its latest. */
  readonly date?: number;
  /** The latest date in the file, which with `asOf` may be later. */
  readonly latest?: number;
  /** The names of the columns that have a role. */
  readonly used: readonly string[];
  readonly warnings: Warning[];
}

export function selectStudy(study: StudyData, rows: Int32Array): StudyData {
  const { table, data, ids, subjects, origins, counts, lastWell } = study;
  if (rows.length === table.length) return study;
  return {
    ...study,
    table: table.select(rows),
    data: selectCases(data, rows),
    ids: gather(ids, rows),
    subjects: subjects && gather(subjects, rows),
    origins: origins && gather(origins, rows),
    counts: counts && gather(counts, rows),
    lastWell: lastWell && gather(lastWell, rows),
  };
}

export const hasEnded = ({ event, competed }: CaseData, row: number): boolean =>
  Boolean(event[row] || competed?.[row]);

/** Each subject's rows, in order of time. */
export function historiesOf({ time, entry = time }: CaseData, subjects: Int32Array): number[][] {
  return Array.from(groupRows(subjects).values(), (rows) =>
    rows.sort((a, b) => entry[a] - entry[b] || time[a] - time[b]),
  );
}

/** One row for each case: in a history, its latest. */
export function lastRowsOf({ data, subjects }: FollowUp): Int32Array {
  return subjects
    ? Int32Array.from(historiesOf(data, subjects), (rows) => rows[rows.length - 1])
    : range(data.time.length);
}

/** How many cases some rows stand for. */
export const casesIn = ({ counts }: FollowUp, rows: ArrayLike<number>): number =>
  counts ? sum(gather(counts, rows)) : rows.length;
