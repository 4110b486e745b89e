import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";
import { type BoundDefinition, type Candidates, type Ends, noEnds } from "../kinds/kind.ts";
import { kindOf } from "../kinds/kinds.ts";
import { type Threshold, thresholdFinder } from "../thresholds/thresholds.ts";

/** With delayed entry: the cases that the promise reaches. */
export interface EntryRange {
  readonly earliest: number;
  readonly latest: number;
  /** Whether the rows were the states of subjects through their lives. */
  readonly ofHistories?: boolean;
}

/** All that bounds depend on. With `entries`, the curves count from entry, and take it as their last feature. */
export interface Calibrated {
  readonly curves: GridCurves & Pick<Candidates, "interval">;
  readonly thresholds: readonly Threshold[];
  readonly entries?: EntryRange;
}

/** What decides which τ a case gets, beside the steps of the grid that it has lasted. */
export interface Standing {
  readonly group?: string;
  readonly entry?: number;
}

/** Gives a case's ends. Its curves are on the grid, and given the time that it has lasted. */
export type Rule = (curves: CaseCurves, standing: Standing) => Ends;

export function ruleOf({ curves: fitted, thresholds, entries }: Calibrated): Rule {
  const [kind, find] = [kindOf(fitted), thresholdFinder(thresholds, fitted.times)];
  return (curves, { group = null, entry }) => {
    const threshold = isLikeEntries(entries, entry) && find(group, curves.reached + 1);
    if (!threshold) return noEnds("calibration");
    return kind.ends(curves, fitted.times.length, threshold.tau, threshold.censoringFloor);
  };
}

export function entryRangeOf(entry: Float64Array): EntryRange {
  const sorted = entry.toSorted();
  return { earliest: sorted[0], latest: sorted[sorted.length - 1] };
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
