import { gather } from "@tcsurv/core/numerics";
import { distributionOf, least, withoutNoise } from "@tcsurv/core/support";
import type { Blueprint } from "./blueprint.ts";
import { casesIn, hasEnded, lastRowsOf, type StudyData } from "./study.ts";

/** Where each case stands on the study's date. Each is in one of the three lists, by its latest row. */
export interface AtRisk {
  readonly running: Int32Array;
  /** In an event of any kind. */
  readonly ended: Int32Array;
  /** Follow-up stopped earlier, without an event. */
  readonly lost: Int32Array;
  /** Those of the running cases that were last seen earlier, in a file whose dates are those of the last contact. */
  readonly presumed: Int32Array;
  /** How long each of the running cases has lasted. */
  readonly ages: Float64Array;
}

/** The one place that says who is running. Without dates, every censored case is, at its own time. */
export function atRisk(study: StudyData): AtRisk {
  const { data, origins, date, blueprint } = study;
  const cases = lastRowsOf(study);
  const open = cases.filter((row) => !hasEnded(data, row));
  const ageOf = (row: number): number =>
    origins && date !== undefined
      ? Math.max(data.time[row], withoutNoise(date - origins[row], date))
      : data.time[row];
  const silenceOf = (row: number): number => ageOf(row) - data.time[row];
  const allowed = usualSilence(blueprint) + 1e-12 * Math.abs(date ?? 0);
  const unseen = open.filter((row) => silenceOf(row) > allowed);
  const isPresumed =
    casesIn(study, unseen) > 0.8 * casesIn(study, open) && areLastContacts(study, open, silenceOf);
  const running = isPresumed ? open : open.filter((row) => silenceOf(row) <= allowed);
  const none = new Int32Array(0);
  return {
    running,
    ended: cases.filter((row) => hasEnded(data, row)),
    lost: isPresumed ? none : unseen,
    presumed: isPresumed ? unseen : none,
    ages: Float64Array.from(running, ageOf),
  };
}

/** How long a case that is still followed can go without a word. */
function usualSilence({ layout, checkGap = 0, unit }: Blueprint): number {
  const betweenRows = layout.kind === "snapshots" ? 1.5 * (layout.period ?? Infinity) : 0;
  return Math.max(betweenRows, 2 * checkGap, Number(unit === "days"));
}

/** Contacts are recent beside the time for which cases are followed. Follow-up that has run its course, as a fixed term does, is not. */
function areLastContacts(
  { data, counts }: StudyData,
  open: Int32Array,
  silenceOf: (row: number) => number,
): boolean {
  const sizes = counts ? gather(counts, open) : Float64Array.from(open, () => 1);
  const silences = Float64Array.from(open, silenceOf);
  return (
    distributionOf(silences, sizes).quantile(0.5) - least(silences) <=
    distributionOf(gather(data.time, open), sizes).quantile(0.9)
  );
}
