import type { Warning } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import { counted, quoted } from "@tcsurv/core/support";
import type { StudyData } from "../study/study.ts";
import { type Column, holdsDates } from "../table/column.ts";
import type { Candidate } from "./identifiers.ts";

/** Whether a case's rows are the intervals, or the periodic snapshots, of one history. */
export function areHistories({ groups }: Candidate, { data: { time, event }, origins }: StudyData): boolean {
  if (origins) {
    const joins = groups.flatMap((rows) => {
      const ordered = rows.toSorted((a, b) => origins[a] - origins[b]);
      // Periods of whole days or months are often written to end just before the next begins.
      return ordered.slice(1).map((row, i) => {
        const gap = origins[row] - origins[ordered[i]] - time[ordered[i]];
        return Math.abs(gap) < 1e-6 || gap === 1;
      });
    });
    if (joins.length >= 10 && joins.filter(Boolean).length > 0.8 * joins.length) return true;
  }
  // Otherwise a history shows by having its event on its last row, far more often than chance would put it there.
  const ended = groups.filter((rows) => rows.some((row) => event[row]));
  const endsLast = (rows: readonly number[]): boolean =>
    rows.findIndex((row) => event[row]) === rows.length - 1;
  const endOf = (row: number): number => time[row] + (origins?.[row] ?? 0);
  const inTime = (rows: number[]): number[] =>
    rows.toSorted((a, b) => endOf(a) - endOf(b) || event[b] - event[a]);
  return [ended, ended.map(inTime)].some((ordered) => {
    const fitting = ordered.filter(endsLast);
    return fitting.length >= 0.95 * ended.length && sum(fitting.map(({ length }) => Math.log10(length))) > 4;
  });
}

export function historyDoubt({ column, cases }: Candidate): Warning {
  return {
    code: "histories",
    columns: [column.name],
    remedies: [{ subject: column.name }],
    message: `The ${counted(column.length, "row")} look like intervals or snapshots of ${counted(cases, "case")} in column ${quoted(column.name)}. Each row was taken for a whole case, censored where the next begins, so the bounds are not those of a case. Name that column as \`subject\`.`,
  };
}

/** For rows that repeat their subject's outcome: a column that rises through each subject's rows, and stays within its time. */
export function visitColumn(
  { column, groups }: Candidate,
  { table, used, data: { time, event } }: StudyData,
): Column | undefined {
  const mostly = (holds: (rows: number[]) => boolean): boolean =>
    groups.filter(holds).length > 0.9 * groups.length;
  const repeatsOutcome = mostly((rows) =>
    rows.every((row) => time[row] === time[rows[0]] && event[row] === event[rows[0]]),
  );
  if (groups.length < 10 || !repeatsOutcome || !groups.some(([first]) => event[first])) return undefined;
  const candidates = table.columns.flatMap((other) => {
    if (other === column || !other.name || used.includes(other.name)) return [];
    const values = holdsDates(other) ? undefined : other.numbers().values;
    const isVisit = (rows: number[]): boolean =>
      new Set(rows.map(other.cell)).size === rows.length &&
      (!values || rows.every((row, i) => values[row] <= time[row] && !(values[row] <= values[rows[i - 1]])));
    // A visit's number rises too, but its time comes closer to the subject's.
    return mostly(isVisit)
      ? { other, reach: values ? sum(groups.map((rows) => values[rows[rows.length - 1]])) : Infinity }
      : [];
  });
  const [best] = candidates.sort((a, b) => b.reach - a.reach);
  return best?.reach > 0.2 * sum(groups.map(([first]) => time[first])) ? best.other : undefined;
}

export function visitDoubt({ column, cases }: Candidate, visit: Column): Warning {
  return {
    code: "histories",
    columns: [column.name, visit.name],
    remedies: [{ subject: column.name, visit: visit.name }],
    message: `The ${counted(column.length, "row")} look like visits of ${counted(cases, "case")} in column ${quoted(column.name)}, with the outcome repeated on each. Each was taken for a whole case, as if its features had been known from the start. Name that column as \`subject\`, and ${quoted(visit.name)} as \`visit\` if it says when each visit was.`,
  };
}
