import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted, listed, mean, quoted } from "@tcsurv/core/support";
import { wordsOf } from "../../cells/words.ts";
import { type Column, keysOf, rowsWhere, spellingsOf } from "../../table/column.ts";
import { leadOf } from "./ranks.ts";

/** Stems, and then whole words whose stem would say too much: "activated" and "survival" are events, or either. */
const lasting =
  /censor|censur|zensi?[eu]r|surviv(e|o|i|ant)|alive|ongoing|^(retain|retent|suspen|uberleb|sobreviv|sopravviv|remain|continu|subscribed)|^(is)?a[ck]?t?ti[vf][eoa]?$|^(living|current|employed|stay(ed|s|ing)?|still|running|working|free|lebt|lebend|levend|vivant|vivo|actief)$/;

/** For a column of yes and no whose name suggests that yes means censored. */
export function directionWarnings(name: string, times: Float64Array, events: Float64Array): Warning[] {
  const words = wordsOf(name);
  const isDenied = words.some((word) => /^(not?|non|nicht)$|^(un|not|non)(cens|zens)/.test(word));
  const isLasting = words.some((word) => lasting.test(word));
  const taken = `In column ${quoted(name)}, 1 or yes was taken to mean that the event happened`;
  const remedy = "Set `eventValue` to 0 if so, or to 1 to confirm.";
  const particulars = { columns: [name], remedies: [{ eventValue: 0 }, { eventValue: 1 }] };
  const doubt = {
    code: "event-direction",
    ...particulars,
    message: `${taken}, but its name suggests the opposite, which would make every bound wrong. ${remedy}`,
  };
  if (
    isDenied ? !isLasting && words.some((word) => /^(event|dead|died|failed|failure)$/.test(word)) : isLasting
  )
    return [doubt];
  if (!words.some((word) => /^cens(?!us|or|ur)|cens$/.test(word))) return [];
  // "cens" is used both ways round. Censored rows usually outlast events, so let the times speak.
  const known = [...times.keys()].filter((row) => !Number.isNaN(times[row] + events[row]));
  const lead = leadOf(
    Float64Array.from(known, (row) => times[row]),
    (i) => events[known[i]] === 0,
  );
  const share = mean(known.map((row) => events[row]));
  if (!(lead > Math.max(0.1, 3 / Math.sqrt(12 * known.length * share * (1 - share))))) return [doubt];
  return [
    {
      code: "event-coding",
      ...particulars,
      message: `${taken}, since those rows end sooner. Could it mean censored? ${remedy}`,
    },
  ];
}

/** In a dated file, rows with no end are running. If those are the very ones marked as events, the column says who is still there. */
export function refuseEventsWithNoEnd(
  column: Column,
  end: Column,
  ends: Float64Array,
  events: Float64Array,
): void {
  const marked = rowsWhere(ends.length, (row) => events[row] === 1);
  const open = marked.filter((row) => Number.isNaN(ends[row]));
  if (open.length < Math.max(3, 0.8 * marked.length)) return;
  const others = rowsWhere(ends.length, (row) => events[row] === 0);
  const closed = others.filter((row) => !Number.isNaN(ends[row]));
  if (closed.length < Math.max(1, 0.8 * others.length)) return;
  const keys = keysOf(column);
  const codesOf = (rows: readonly number[]): string[] =>
    [...new Set(rows.flatMap((row) => keys[row] ?? []))].map(spellingsOf(column));
  const values = codesOf(closed);
  if (values.length === 0) return;
  throw new TcsurvError(
    "ambiguous-event",
    `In column ${quoted(column.name)}, ${listed(codesOf(open).map(quoted))} was taken for the event, but ${counted(open.length, "row")} with that have no end in ${quoted(end.name)}, as if they were censored. Does ${listed(values.map(quoted))} mark the event? If so, give it as \`eventValue\`. If not, give each event its end.`,
    { columns: [column.name], values, remedies: [{ eventValue: values.length === 1 ? values[0] : values }] },
  );
}
