import type { Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import { type Column, placesOf, rowsWhere } from "../../table/column.ts";

/** Rows that end after the study did. */
export function lateEndDoubts(column: Column, ends: Float64Array, studyEnd: number): Warning[] {
  const late = rowsWhere(ends.length, (row) => ends[row] > studyEnd);
  if (late.length === 0) return [];
  return [
    {
      code: "study-end",
      columns: [column.name],
      remedies: [{ studyEnd: null }],
      message: `Column ${quoted(column.name)} is later than \`studyEnd\` in ${counted(late.length, "row")}: ${placesOf(late, column.locate)}. Cases that ended were then followed for longer than those still running, which distorts the curves. Set \`studyEnd\` to when follow-up really stopped, or censor these rows there too.`,
    },
  ];
}
