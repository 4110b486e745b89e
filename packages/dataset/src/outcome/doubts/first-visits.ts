import type { Warning } from "@tcsurv/core";
import { counted, least, quantile, quoted, rounded } from "@tcsurv/core/support";
import { dateText } from "../dated.ts";

/** A subject's visits and its end, on its own clock, and where that began on any calendar. */
export interface Visited {
  readonly visits: readonly number[];
  readonly end: number;
  readonly hasEnded: boolean;
  readonly origin?: number;
}

/** A subject enters at its first visit. That is unfair if a row is written because the end is near, as for a leaver. */
export function firstVisitDoubts(subjects: readonly Visited[], column: string, unit?: string): Warning[] {
  const gaps = subjects.flatMap(({ visits, hasEnded }) =>
    visits.slice(1, hasEnded ? -1 : undefined).map((visit, i) => visit - visits[i]),
  );
  if (gaps.length < 10) return [];
  const usual = quantile(Float64Array.from(gaps).sort(), 0.5);
  const isJustBefore = ({ end, hasEnded }: Visited, visit: number): boolean =>
    hasEnded && end - visit < usual / 5;
  const ended = subjects.filter(({ hasEnded }) => hasEnded);
  const sudden = ended.filter((subject) => subject.visits.some((visit) => isJustBefore(subject, visit)));
  const unseen = sudden.filter(({ visits }) => visits.length === 1 && visits[0] > 0);
  // By chance a fifth of the ends come that soon after a visit.
  if (sudden.length < 8 || sudden.length < 0.6 * ended.length || unseen.length < 2) return [];

  const firstDate = (isLast: boolean): number =>
    least(
      subjects.flatMap((subject) =>
        subject.visits
          .filter((visit) => isJustBefore(subject, visit) === isLast)
          .map((visit) => visit + (subject.origin ?? Number.NaN)),
      ),
    );
  const firstRound = firstDate(false);
  const firstLeaver = firstDate(true);
  // Those that ended before the first round show that the period before it was watched too.
  const began = firstLeaver < firstRound ? Math.min(firstLeaver, firstRound - usual) : firstRound;
  const date = Number.isFinite(began) ? dateText(began, unit) : undefined;
  return [
    {
      code: "late-entry",
      columns: [column],
      remedies: [...(date ? [{ entry: date }] : []), { entry: null }],
      message: `Rows in ${quoted(column)} are usually ${rounded(usual)} apart, but ${sudden.length} of the ${counted(ended.length, "subject")} with an event have one just before it, and ${unseen.length} have no other. Each subject was taken to enter at its first row, so those seem to have the event at once, and the curve falls far too fast. Give \`entry\`: when the records began${date ? `, which looks like ${date}` : ""}.`,
    },
  ];
}
