import { TcsurvError, type Warning } from "@tcsurv/core";
import { gather, groupRows, order, range } from "@tcsurv/core/numerics";
import { counted, mergeNearTies, quoted } from "@tcsurv/core/support";
import { firstVisitDoubts } from "../outcome/doubts/first-visits.ts";
import { snapshotDoubts } from "../outcome/doubts/snapshots.ts";
import type { OutcomeOptions } from "../outcome/options.ts";
import { type Column, keysOf, placesOf, refuseCells, rowsWhere, selectCells } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { hasEnded, type StudyData, selectStudy } from "./study.ts";

// When each row of a history starts and ends, for each way of writing one.

/** One subject's rows, in order of time. */
export type History = readonly number[];

/** When each row starts and ends, on the file's clock. */
export interface Spans {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  readonly histories: readonly History[];
  /** Where that clock began for each row, on any calendar that the file has. */
  readonly origins?: Float64Array;
}

export const describer =
  (column: Column) =>
  (row: number): string =>
    `${column.locate(row)} (${quoted(String(column.cell(row)))})`;

export const later = (
  histories: readonly History[],
  isWrong: (row: number, before: number) => unknown,
): number[] =>
  histories
    .flatMap((rows) => rows.filter((row, i) => i > 0 && isWrong(row, rows[i - 1])))
    .sort((a, b) => a - b);

export function refuse(rows: readonly number[], column: Column, fault: string, remedy: string): void {
  if (rows.length === 0) return;
  throw new TcsurvError(
    "bad-value",
    `In column ${quoted(column.name)}, ${fault}: ${placesOf(rows, describer(column))}. ${remedy}`,
  );
}

export function spansOfIntervals(
  { data, origins: given = data.time, blueprint: { unit } }: StudyData,
  column: Column,
  warnings: Warning[],
): Spans {
  const histories = subjectsIn(column).map((rows) =>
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
  return {
    histories,
    starts,
    ends,
    origins: unit ? given.map((start, row) => start - elapsed[row]) : undefined,
  };
}

export function spansOfSnapshots(
  { data: { time, entry }, origins, blueprint: { roles } }: StudyData,
  column: Column,
  warnings: Warning[],
): Spans {
  const histories = subjectsIn(column).map((rows) =>
    Array.from(order(rows.map((row) => time[row])), (i) => rows[i]),
  );
  refuse(
    later(histories, (row, before) => time[row] === time[before]),
    column,
    "a row has the same time as another of its subject, so the two overlap",
    "Keep one of them. If the time is each row's own length, give `start` and `end` in its place. If it is the subject's, name the column of when each row was taken as `visit`.",
  );
  const starts = new Float64Array(time.length);
  for (const rows of histories)
    for (let i = 0; i < rows.length; i++)
      starts[rows[i]] = i > 0 ? time[rows[i - 1]] : (entry?.[rows[0]] ?? 0);
  warnings.push(
    ...snapshotDoubts(histories, starts, time, describer(column), roles.time ?? (roles.end as string)),
  );
  return { histories, starts, ends: time, origins };
}

function subjectsIn(column: Column): number[][] {
  const keys = keysOf(column);
  refuseCells(column, (row) => keys[row] === null, "Give every row its subject.");
  return [...groupRows(keys).values()];
}

/** A visit lasts until the next, and the last until its subject's time. Only that one keeps the event. With an entry, the first runs from that. */
export function spansOfVisits(all: StudyData, subjects: Column, taken: Float64Array): [StudyData, Spans] {
  const { time, event, competed, entry } = all.data;
  refuseCells(
    all.table.column(all.blueprint.roles.visit as string),
    (row) => Number.isNaN(taken[row]),
    "Give every visit its time.",
  );
  const inOrder = subjectsIn(subjects).map((rows) => rows.sort((a, b) => taken[a] - taken[b]));
  refuse(
    later(
      inOrder,
      (row, before) =>
        time[row] !== time[before] || event[row] !== event[before] || competed?.[row] !== competed?.[before],
    ),
    subjects,
    "a subject's time or event differs between its visits",
    "With `visit`, they must be the subject's own, on every row or on one. If each row has its own, leave out `visit`.",
  );
  refuse(
    later(inOrder, (row, before) => taken[row] === taken[before]),
    subjects,
    "a visit has the same time as another of its subject",
    "Keep one of them.",
  );
  const from = taken.map((at) => Math.max(0, at));
  if (entry)
    for (const [first, ...others] of inOrder) {
      from[first] = entry[first];
      for (const row of others) from[row] = Math.max(from[row], entry[first]);
    }
  const [starts, times] = mergeNearTies([from, time]);
  const ends = times.slice();
  const isKept = new Uint8Array(time.length);
  for (const rows of inOrder) {
    // A subject that ends as it is first seen still counts, and a visit at the end of follow-up is a running one's latest.
    const own = rows.filter((row, i) =>
      starts[row] === times[row]
        ? i === 0 || !hasEnded(all.data, row)
        : starts[row] < times[row] && starts[row] !== starts[rows[i + 1]],
    );
    for (const [i, row] of own.entries()) {
      ends[row] = starts[own[i + 1]] ?? times[row];
      isKept[row] = 1;
    }
  }
  const unused = rowsWhere(time.length, (row) => !isKept[row]);
  const message = `Left out ${counted(unused.length, "visit")} with no follow-up before the next visit or the subject's end: ${placesOf(unused, describer(subjects))}.`;
  const onLast = (marks: Uint8Array): Uint8Array =>
    marks.map((mark, row) => mark * Number(ends[row] === times[row]));
  const kept = range(time.length).filter((row) => isKept[row]);
  const study = selectStudy(
    {
      ...all,
      data: { ...all.data, event: onLast(event), ...(competed && { competed: onLast(competed) }) },
      warnings: [
        ...all.warnings,
        ...(unused.length > 0 ? [{ code: "rows-left-out", message }] : []),
        ...entryWarnings(all, inOrder, taken),
      ],
    },
    kept,
  );
  const spans = { starts: gather(starts, kept), ends: gather(ends, kept), origins: study.origins };
  const histories = subjectsIn(study.table.column(subjects.name)).map((rows) =>
    rows.sort((a, b) => spans.starts[a] - spans.starts[b]),
  );
  return [study, { ...spans, histories }];
}

function entryWarnings(study: StudyData, histories: readonly History[], taken: Float64Array): Warning[] {
  const { data, origins, blueprint, table } = study;
  const { entry } = data;
  const { name } = table.column(blueprint.roles.visit as string);
  if (!entry) {
    const subjects = histories.map((rows) => ({
      visits: rows.map((row) => taken[row]),
      end: data.time[rows[0]],
      hasEnded: hasEnded(data, rows[0]),
      origin: origins?.[rows[0]],
    }));
    return firstVisitDoubts(subjects, name, blueprint.unit);
  }
  const early = histories.filter(([first]) => entry[first] < taken[first]).length;
  const message = `The entry is before the first ${quoted(name)} for ${counted(early, "subject")}. The features of that row were taken to hold from the entry on.`;
  return early > 0 ? [{ code: "history-gaps", columns: [name], message }] : [];
}

/** A subject's outcome may be written on only one of its visits. */
export function withOutcomeOnEveryVisit(table: ColumnTable, options: OutcomeOptions): ColumnTable {
  const { time, start, end, event, lastSeen, subject, entry = "" } = options;
  const histories = subjectsIn(table.column(subject as string));
  const own = [time, start, end, event, lastSeen, table.has(entry) && entry].flatMap((name) =>
    name ? table.column(name) : [],
  );
  const columns = table.columns.map((column) => {
    if (!own.includes(column)) return column;
    const keys = keysOf(column);
    const sources = range(table.length);
    for (const rows of histories) {
      const filled = rows.find((row) => keys[row] !== null);
      for (const row of rows) if (keys[row] === null) sources[row] = filled ?? row;
    }
    return selectCells(column, sources);
  });
  return table.withColumns(columns);
}
