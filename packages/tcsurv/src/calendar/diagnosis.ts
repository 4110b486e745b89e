import { range, sum } from "@tcsurv/core/numerics";
import { adjusted, byTick, type LexisTable } from "./lexis.ts";
import type { CalendarSeries } from "./series.ts";
import { beats, reportedShare, type Shape, simplestOf } from "./shapes.ts";

/** What the calendar shows. Dates are ticks, and a `ratio` is the hazard that is to come over the one that a fit learns. */
export type Diagnosis =
  | { readonly kind: "flat" }
  /** Hardly any event is recorded before `from`, where so many were `expected`. */
  | {
      readonly kind: "missing-early";
      readonly from: number;
      readonly seen: number;
      readonly expected: number;
    }
  /** Events are complete only `until` then, and the `share` of them all is missing. */
  | { readonly kind: "late-reporting"; readonly until: number; readonly share: number }
  | { readonly kind: "trend"; readonly ratio: number }
  /** It `isSettled` if the hazard has been level since. One `ofCohorts` goes by when cases began. */
  | {
      readonly kind: "step" | "turn";
      readonly at: number;
      readonly ratio: number;
      /** The ratio of the hazard since then to that just before, or for a turn its yearly ratio since. */
      readonly change: number;
      readonly isSettled: boolean;
      readonly ofCohorts?: boolean;
    };

export function diagnosisOf(series: CalendarSeries): Diagnosis {
  const { byPeriod, byCohort, shapes, cohortShapes, year } = series;
  const early = missingEarly(series);
  if (early) return early;
  const shape = simplestOf(shapes);
  const ofCohorts = cohortShapes.find(({ kind }) => kind === "step");
  if (ofCohorts && ofCohorts.gain > ofCohorts.cost && beats(ofCohorts, shape))
    return { ...changeIn(byCohort, ofCohorts, cohortShapes, year), ofCohorts: true };
  const late = lateReporting(series, shape);
  if (late) return late;
  if (shape.kind === "flat") return { kind: "flat" };
  if (shape.kind === "line") return { kind: "trend", ratio: ratioToCome(byPeriod, shape, year) };
  return changeIn(byPeriod, shape, shapes, year);
}

function changeIn(
  table: LexisTable,
  shape: Shape,
  alternatives: readonly Shape[],
  year: number,
): Extract<Diagnosis, { at: number }> {
  const { kind, changes, levelAt, gain } = shape;
  const at = changes[changes.length - 1];
  const ratio = ratioToCome(table, shape, year);
  if (kind === "turn")
    return { kind, at, ratio, change: Math.exp(levelAt(at + year) - levelAt(at)), isSettled: false };
  // A hazard that may still be rising has not settled.
  const isSettled = !alternatives.some(
    (alternative) =>
      alternative.gain > gain + (alternative.kind === "line" ? 0 : 9) &&
      !alternative.delay &&
      ratioToCome(table, alternative, year) > 1.15 * ratio,
  );
  return { kind: "step", at, ratio, change: Math.exp(levelAt(at) - levelAt(at - 1)), isSettled };
}

/** For the young, whose hazard sets the bound of a new case, a year after the file ends. */
export function ratioToCome(table: LexisTable, { levelAt }: Shape, year: number): number {
  const young = table.ticks * Math.ceil(table.bands / 4);
  const expected = table.expected.subarray(0, young);
  const toCome = levelAt(table.ticks + year);
  const levels = Float64Array.from(range(table.ticks), (tick) => Math.exp(levelAt(tick) - toCome));
  return sum(expected) / sum(expected.map((some, at) => some * levels[at % table.ticks]));
}

/** A step up from next to nothing. */
function missingEarly({ byPeriod, dispersion }: CalendarSeries): Diagnosis | undefined {
  const seen = byTick(byPeriod, byPeriod.seen);
  const expected = byTick(byPeriod, byPeriod.expected);
  const total = sum(seen);
  let best = { from: 0, seen: 0, expected: 0, gain: 0 };
  for (let tick = 0, before = 0, usual = 0; tick < seen.length && before < 0.03 * total; tick++) {
    const gain = usual - before - (before > 0 ? before * Math.log(usual / before) : 0);
    if (before <= 0.1 * usual && gain > best.gain) best = { from: tick, seen: before, expected: usual, gain };
    before += seen[tick];
    usual += expected[tick];
  }
  const { from, gain } = best;
  if (gain < 8 * dispersion) return undefined;
  // A hazard that only grew, as with wear in one cohort, has no such edge.
  const after = adjusted(byPeriod, (tick) => Number(tick >= from));
  const due = byTick(after, after.expected);
  let firstSeen = 0;
  let firstDue = 0;
  for (let tick = from; tick < due.length && firstDue < 0.1 * total; tick++) {
    firstSeen += seen[tick];
    firstDue += due[tick];
  }
  return firstSeen > 0.4 * firstDue
    ? { kind: "missing-early", from, seen: best.seen, expected: best.expected }
    : undefined;
}

/** A fall that is confined to the last periods, whether by degrees or at once. */
function lateReporting(
  { byPeriod, year }: CalendarSeries,
  { delay, changes, levelAt }: Shape,
): Diagnosis | undefined {
  const { ticks } = byPeriod;
  const last = changes.at(-1) ?? -Infinity;
  const hasJustFallen =
    ticks - last <= Math.min(1.05 * year, ticks / 4) && levelAt(ticks) < levelAt(last - 1);
  if (delay === undefined && !hasJustFallen) return undefined;
  const completeAt = (tick: number): number =>
    (delay === undefined ? 1 : reportedShare(byPeriod, tick, delay)) *
    (hasJustFallen && tick >= last ? Math.exp(levelAt(tick) - levelAt(last - 1)) : 1);
  const seen = byTick(byPeriod, byPeriod.seen);
  const due = byTick(byPeriod, byPeriod.expected).map(
    (some, tick) => some * Math.exp(levelAt(hasJustFallen ? Math.min(tick, last - 1) : tick)),
  );
  const share = 1 - sum(due.map((some, tick) => some * completeAt(tick))) / sum(due);
  // The fall has often begun before it shows.
  const reach = Math.max(3.5 * (delay ?? 0), hasJustFallen ? 1.5 * (ticks - last) : 0);
  return { kind: "late-reporting", until: seen.length - 1 - Math.ceil(Math.min(reach, ticks / 2)), share };
}
