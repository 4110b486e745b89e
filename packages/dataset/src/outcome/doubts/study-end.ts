import type { Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import type { Cell } from "../../cells/cells.ts";
import { type Column, placesOf, rowsWhere } from "../../table/column.ts";

/** Rows that end after the study did. In a dated file, `date` is that day as it was given. */
export function lateEndDoubts(column: Column, ends: Float64Array, studyEnd: number, date?: Cell): Warning[] {
  const late = rowsWhere(ends.length, (row) => ends[row] > studyEnd);
  if (late.length === 0) return [];
  const advice =
    date === undefined
      ? "Set `studyEnd` to when follow-up really stopped, or censor these rows there too."
      : `If those ends were known ahead, as when notice is given, censor them there too with \`asOf\` ${quoted(String(date))}. Otherwise set \`studyEnd\` to when follow-up really stopped.`;
  return [
    {
      code: "study-end",
      columns: [column.name],
      remedies: [...(date === undefined ? [] : [{ asOf: date }]), { studyEnd: null }],
      message: `Column ${quoted(column.name)} is later than \`studyEnd\` in ${counted(late.length, "row")}: ${placesOf(late, column.locate)}. Cases with an event were then followed for longer than the censored ones, which distorts the curves. ${advice}`,
    },
  ];
}
