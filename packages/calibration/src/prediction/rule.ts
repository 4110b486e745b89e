import { countAtMost } from "@tcsurv/core/numerics";
import { afterEntry, greatest, least, sinceEntry } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";
import { type BoundDefinition, type Candidates, type Ends, noEnds } from "../kinds/kind.ts";
import { kindOf } from "../kinds/kinds.ts";
import { type Threshold, thresholdFinder } from "../thresholds/thresholds.ts";
import type { Season } from "./season.ts";

/** With delayed entry (left truncation): the cases that the promise reaches. */
export interface EntryRange {
  readonly earliest: number;
  readonly latest: number;
  /** The latest time at which any was observed. A saved model may not know it. */
  readonly lastExit?: number;
  /** Whether the rows were the states of subjects through their lives. */
  readonly ofHistories?: boolean;
}

/** All that bounds depend on. With `entries`, the curves count from entry, and take it as their last feature. */
export interface Calibrated {
  readonly curves: GridCurves & Pick<Candidates, "interval">;
  readonly thresholds: readonly Threshold[];
  readonly entries?: EntryRange;
  /** If events were dated at the check before they were found: the usual time between checks. */
  readonly checkGap?: number;
  /** Whether a new case's survival and median then go by when an event is found. A saved model may keep the earlier date. */
  readonly isReadAsFound?: boolean;
  readonly season?: Season;
}

/** What decides which τ a case gets, beside the steps of the grid that it has lasted. */
export interface Standing {
  readonly group?: string;
  readonly entry?: number;
}

/** Gives a case's ends. Its curves are on the grid, and given the time that it has lasted. */
export type Rule = (curves: CaseCurves, standing: Standing) => Ends;

export function ruleOf(calibrated: Calibrated): Rule {
  const { curves: fitted, thresholds, entries } = calibrated;
  const kind = kindOf(fitted);
  const find = thresholdFinder(thresholds, fitted.times);
  return (curves, { group = null, entry }) => {
    const threshold = isLikeEntries(entries, entry) && find(group, curves.reached + 1);
    if (!threshold) return noEnds("calibration");
    const steps = stepsFollowed(calibrated, entry);
    if (steps <= curves.reached + 1) return noEnds("follow-up");
    return kind.ends(curves, steps, threshold.tau, threshold.censoringFloor);
  };
}

/** How far the data can speak for a case: as long as any row was followed, but never past the last exit. */
export function followUpOf({ curves: { times }, entries }: Calibrated, entry = 0): number {
  return Math.min(afterEntry(entry, times[times.length - 1]), entries?.lastExit ?? Infinity);
}

/** The steps of the grid that lie within that. */
export function stepsFollowed({ curves: { times }, entries }: Calibrated, entry = 0): number {
  return entries?.lastExit === undefined
    ? times.length
    : countAtMost(times, sinceEntry(entry, entries.lastExit));
}

export function entryRangeOf(entry: Float64Array, exit: Float64Array): EntryRange {
  return { earliest: least(entry), latest: greatest(entry), lastExit: greatest(exit) };
}

/** The promise is for cases like those that entered. A history's latest entry is already its longest-lived row's. */
export function isLikeEntries(entries: EntryRange | undefined, entry: number | undefined): boolean {
  if (!entries || entry === undefined) return true;
  const { earliest, latest, ofHistories } = entries;
  const margin = (latest - earliest) / 4;
  return entry >= earliest - margin && entry <= latest + (ofHistories ? 0 : margin);
}

/** One τ for every case, whatever it has lasted or belongs to. */
export function withOneThreshold(curves: BoundDefinition): Calibrated {
  const { tau, censoringFloor } = curves;
  return { curves, thresholds: [{ group: null, survived: 0, tau, nearbyTau: tau, censoringFloor }] };
}
