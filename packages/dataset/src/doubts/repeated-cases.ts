import type { Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import type { StudyData } from "../study/study.ts";
import { keysOf } from "../table/column.ts";
import type { Candidate } from "./identifiers.ts";

/** Whether a column's repeats are copies: they share their event's time, and most of their other cells too. */
export function areCopies(
  { column, groups }: Candidate,
  { table, used, data: { time, event } }: StudyData,
): boolean {
  const pairs = groups.filter(([first]) => event[first]).slice(0, 1000);
  const mostlyAgree = (isSame: (a: number, b: number) => boolean): boolean =>
    pairs.filter(([a, b]) => isSame(a, b)).length > 0.9 * pairs.length;
  if (pairs.length < 8 || !mostlyAgree((a, b) => time[a] === time[b])) return false;
  const others = table.columns.filter((other) => other !== column && !used.includes(other.name));
  const agreeing = others.filter(({ cell }) => mostlyAgree((a, b) => cell(a) === cell(b)));
  return others.length === 0 ? column.numbers().isText.includes(1) : 2 * agreeing.length >= others.length;
}

/** The study with the identifier as their cluster. A row that lacks one stands alone. */
export function clusteredBy({ column }: Candidate, study: StudyData): StudyData {
  const firstRows = new Map<string | null, number>();
  const clusters = Int32Array.from(keysOf(column), (key, row) => {
    if (key === null || !firstRows.has(key)) firstRows.set(key, row);
    return firstRows.get(key) as number;
  });
  return {
    ...study,
    data: { ...study.data, clusters },
    blueprint: { ...study.blueprint, roles: { ...study.blueprint.roles, cluster: column.name } },
    used: [...study.used, column.name],
  };
}

/** A stray repeat or two cannot move the promise, and is only mentioned. */
export function repeatWarning({ column, cases }: Candidate): Warning {
  const seen = `Column ${quoted(column.name)} repeats: ${counted(column.length, "row")} are about ${counted(cases, "case")}. It was used as the cluster`;
  if (cases > 0.98 * column.length) return { code: "clustered", columns: [column.name], message: `${seen}.` };
  return {
    code: "repeated-cases",
    columns: [column.name],
    remedies: [{ cluster: column.name }],
    message: `${seen}, so the promise is about rows, and a case with more rows counts for more. If that is meant, name it as \`cluster\`; if not, keep one row for each case, or choose them with \`where\`.`,
  };
}
