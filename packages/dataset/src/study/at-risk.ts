import { gather } from "@tcsurv/core/numerics";
import { distributionOf, greatest, least, withoutNoise } from "@tcsurv/core/support";
import type { Blueprint } from "./blueprint.ts";
import { casesIn, hasEnded, lastRowsOf, type StudyData } from "./study.ts";

/** Where each case stands on the study's date. Each is in one of the three lists, by its latest row. */
export interface AtRisk {
  readonly running: Int32Array;
  /** In an event of any kind. */
  readonly ended: Int32Array;
  /** Follow-up has stopped without an event: earlier, or at the horizon. */
  readonly lost: Int32Array;
  /** Those that were last seen earlier. They are lost, unless the file's dates are those of the last contact. */
  readonly unseen: Int32Array;
  readonly isPresumed: boolean;
  /** How long each of the running cases has lasted. */
  readonly ages: Float64Array;
}

/** The one place that says who is running. Without dates, every censored case is, at its own time. */
export function atRisk(study: StudyData): AtRisk {
  const { data, origins, date, blueprint } = study;
  const cases = lastRowsOf(study);
  const ageOf = (row: number): number =>
    origins && date !== undefined
      ? Math.max(data.time[row], withoutNoise(date - origins[row], date))
      : data.time[row];
  const { horizon = Infinity } = blueprint.roles;
  const open = cases.filter((row) => !hasEnded(data, row) && ageOf(row) < horizon);
  const silenceOf = (row: number): number => ageOf(row) - data.time[row];
  const allowed = usualSilence(blueprint) + 1e-12 * Math.abs(date ?? 0);
  const unseen = open.filter((row) => silenceOf(row) > allowed);
  const isPresumed =
    casesIn(study, unseen) > 0.8 * casesIn(study, open) && areLastContacts(study, open, unseen, silenceOf);
  const running = isPresumed ? open : open.filter((row) => silenceOf(row) <= allowed);
  const isRunning = new Uint8Array(data.time.length);
  for (const row of running) isRunning[row] = 1;
  return {
    running,
    ended: cases.filter((row) => hasEnded(data, row)),
    lost: cases.filter((row) => !hasEnded(data, row) && !isRunning[row]),
    unseen,
    isPresumed,
    ages: Float64Array.from(running, ageOf),
  };
}

/** How long a case that is still followed can go without a word. */
function usualSilence({ layout, checkGap = 0, unit }: Blueprint): number {
  const betweenRows = layout.kind === "snapshots" ? 1.5 * (layout.period ?? Infinity) : 0;
  return Math.max(betweenRows, 2 * checkGap, Number(unit === "days"));
}

/** Whether the `unseen` are waiting for their next contact. */
function areLastContacts(
  { data: { time }, counts, date = 0, latest = date }: StudyData,
  open: Int32Array,
  unseen: Int32Array,
  silenceOf: (row: number) => number,
): boolean {
  const quantileOf = (rows: Int32Array, figureOf: (row: number) => number, share: number): number =>
    distributionOf(
      Float64Array.from(rows, figureOf),
      Float64Array.from(rows, (row) => counts?.[row] ?? 1),
    ).quantile(share);
  const timeOf = (row: number): number => time[row];
  const silence = quantileOf(open, silenceOf, 0.5);
  const wait = silence - least(Float64Array.from(open, silenceOf));
  const longest = greatest(gather(time, open));
  const haveServedTerm = wait > 0.05 * longest && quantileOf(unseen, timeOf, 0.4) >= 0.99 * longest;
  // A file that goes on for that long again would have heard from them.
  return !haveServedTerm && wait <= quantileOf(open, timeOf, 0.9) && latest - date <= silence;
}
