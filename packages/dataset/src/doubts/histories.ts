import type { Warning } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import { counted, quoted } from "@tcsurv/core/support";
import type { Outcomes } from "../outcome/outcomes.ts";
import type { Candidate } from "./identifiers.ts";

/** Whether a case's rows are the intervals, or the periodic snapshots, of one history. */
export function areHistories({ groups }: Candidate, { data: { time, event }, starts }: Outcomes): boolean {
  if (starts) {
    const joins = groups.flatMap((rows) => {
      const ordered = rows.toSorted((a, b) => starts[a] - starts[b]);
      // Periods of whole days or months are often written to end just before the next begins.
      return ordered.slice(1).map((row, i) => {
        const gap = starts[row] - starts[ordered[i]] - time[ordered[i]];
        return Math.abs(gap) < 1e-6 || gap === 1;
      });
    });
    if (joins.length >= 10 && joins.filter(Boolean).length > 0.8 * joins.length) return true;
  }
  // Otherwise a history shows by having its event on its last row, far more often than chance would put it there.
  const ended = groups.filter((rows) => rows.some((row) => event[row]));
  const endsLast = (rows: readonly number[]): boolean =>
    rows.findIndex((row) => event[row]) === rows.length - 1;
  const endOf = (row: number): number => time[row] + (starts?.[row] ?? 0);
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
