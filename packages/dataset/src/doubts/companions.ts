import { gather, groupRows, range } from "@tcsurv/core/numerics";
import { quantile } from "@tcsurv/core/support";
import { leadOf } from "../outcome/doubts/ranks.ts";
import type { StudyData } from "../study/study.ts";
import { fewestRows, type Observed, type Suspect } from "./suspect.ts";
import type { TimeWithinLife } from "./within-life.ts";

/** The features that tell what a time within a life does: its flag, or a detail that is filled in only when it happened. */
export function companionsOf(
  within: TimeWithinLife,
  suspects: readonly Suspect[],
  sample: Observed,
  study: StudyData,
): string[] {
  const { happened } = within;
  const rows = range(happened.length);
  const during = rows.filter((row) => happened[row] === 1);
  const never = rows.filter((row) => happened[row] === 0);
  const neither = never.filter((row) => !sample.event[row]);
  // A sign of long life is rare where nothing had time to happen, so a detail that only some have is judged by long lives alone.
  const usual = quantile(gather(sample.time, during).sort(), 0.5);
  const lasting = never.filter((row) => sample.time[row] >= usual);
  const others = suspects.filter(({ name }) => name !== within.name);
  const found = others.filter(({ views }) =>
    views.some(
      (values) =>
        marks(values, during, never, 0.9) ||
        marks(values, during, lasting, 0.2) ||
        // The flag of "progression or death" is also set where only the event happened.
        marks(values, during, neither, 0.95),
    ),
  );
  const showsWhether = never.length >= fewestRows && !within.isLater;
  const flags = others.filter(
    (other) => found.includes(other) || (!showsWhether && isItsFlag(other, within, sample, study)),
  );
  return flags.map(({ name }) => name);
}

/** Whether the rows `without` all have one value, and at least a `share` of the others differ, beyond chance. */
function marks(values: Float64Array, having: Int32Array, without: Int32Array, share: number): boolean {
  if (without.length < 3) return false;
  const [[usual]] = [...groupRows(gather(values, without.subarray(0, 50)))].sort(
    ([, a], [, b]) => b.length - a.length,
  );
  const strays = without.filter((row) => values[row] !== usual).length;
  const marked = having.filter((row) => values[row] !== usual).length;
  if (marked < share * having.length || strays / without.length > (0.06 * marked) / having.length)
    return false;
  const total = having.length + without.length;
  // The chance that so many rows without it would miss the marks, with a tenfold allowance for each that does not.
  return (
    (without.length - strays) * Math.log10(1 - marked / total) + strays < -4 ||
    marked * Math.log10(having.length / total) + strays < -4
  );
}

/** Where the time is filled in whether or not anything happened, as for an endpoint that is censored at a last check. */
function isItsFlag(
  { name, views: [values, ...more], amounts }: Suspect,
  within: TimeWithinLife,
  { time, event }: Observed,
  { table, blueprint: { roles } }: StudyData,
): boolean {
  if (more.length > 2 || (amounts && new Set(values).size > 3)) return false;
  const isSet = (row: number): boolean => values[row] !== values[0];
  /** How well the flag sorts these rows by some figure, or 0 if that could be chance. */
  const leadAmong = (rows: Int32Array, figureOf: (row: number) => number): number => {
    const set = rows.filter(isSet).length;
    if (Math.min(set, rows.length - set) < fewestRows) return 0;
    const lead = Math.abs(leadOf(Float64Array.from(rows, figureOf), (i) => isSet(rows[i])));
    return lead > 3 * Math.sqrt(rows.length / (12 * set * (rows.length - set))) ? lead : 0;
  };
  const filled = range(time.length).filter((row) => within.values[row] > 0);
  const gapOf = (row: number): number => Math.abs(time[row] - within.values[row] / within.ratio);
  const censored = filled.filter((row) => !event[row]);
  if (leadAmong(censored, gapOf) > 0.38) return true;
  // Otherwise it must stand to its time as the event does to the study's own, and go with that time.
  const placeOf = (column = ""): number =>
    table.has(column) ? table.columns.indexOf(table.columnsNamed(column)[0]) : Number.NaN;
  const isBeside =
    placeOf(name) - placeOf(within.name) === placeOf(roles.event) - placeOf(roles.time ?? roles.end);
  return (
    isBeside &&
    !within.mayBeEntry &&
    [gapOf, (row: number) => within.values[row]].some((figureOf) => leadAmong(filled, figureOf) > 0)
  );
}
