import type { Warning } from "@tcsurv/core";
import { mean, quoted } from "@tcsurv/core/support";
import { wordsOf } from "../../cells/words.ts";
import { type Column, holdsDates, rowsWhere } from "../../table/column.ts";
import type { Timing } from "../timing.ts";

const lower = /^(l|lo|low|lower|left|min)$/;
const upper = /^(r|u|hi|high|upper|right|max)$/;

/** A start and an end that are really the limits between which the event fell. A case still running then has no length. */
export function limitDoubts({ columns: { start, end }, at }: Timing, events: Float64Array): Warning[] {
  if (!start || start === end) return [];
  const instantShare = (event: number): number => {
    const rows = rowsWhere(events.length, (row) => events[row] === event);
    return rows.length < 5 ? Number.NaN : mean(rows.map((row) => Number(at.end[row] === at.start?.[row])));
  };
  const isNamed = ({ name }: Column, word: RegExp): boolean => wordsOf(name).some((own) => word.test(own));
  if (!(instantShare(0) > 0.8 && instantShare(1) < 0.5) && !(isNamed(start, lower) && isNamed(end, upper)))
    return [];
  const advice = holdsDates(start)
    ? "name each case's own beginning as `start`,"
    : `give \`time\` ${quoted(end.name)} in place of \`start\` and \`end\`,`;
  const particulars = {
    columns: [start.name, end.name],
    remedies: [
      {
        lastWell: start.name,
        ...(holdsDates(start) ? { start: null } : { time: end.name, start: undefined, end: undefined }),
      },
    ],
  };
  const message = `Columns ${quoted(start.name)} and ${quoted(end.name)} look like the limits between which each event fell, and their difference is then no time to an event. If so, ${advice} and \`lastWell\` ${quoted(start.name)}.`;
  return [{ code: "event-limits", message, ...particulars }];
}
