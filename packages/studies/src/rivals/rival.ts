import type { CurveOptions } from "@tcsurv/calibration";
import { curveEntries, type GridCurves, promiseEntries } from "@tcsurv/calibration/internal";
import { type Features, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { checkData, curvesOf, type Entries, firstAtOrBelow } from "@tcsurv/core/support";

export interface RivalOptions extends CurveOptions {
  /** The share of future cases that may fall short of their bound, on average over data sets. @default 0.1 */
  readonly alpha?: number;
}

/** What a rival method gives. */
export interface BoundRule {
  /** One bound for each row of features. */
  lowerBound(features: Features): Float64Array;
}

export const rivalEntries: Entries<RivalOptions & { alpha: number }> = {
  ...curveEntries,
  alpha: promiseEntries.alpha,
};

/** q_a(w) for each row, or the last time where the curve never falls that far. */
export function quantilesOf(
  { survival, times }: GridCurves,
  share: number,
  features: Features,
): Float64Array {
  const curves = curvesOf(survival, features, times);
  return new Float64Array(features.rows).map(
    (_, row) => times[firstAtOrBelow(curves(row), times.length - 1, 1 - share)],
  );
}

/** A rival's weight for a row, given G just before the time in question. A G of 0 would swamp every other row. */
export function inverseWeight(censoring: number): number {
  return 1 / Math.max(censoring, 1e-3);
}

export function knownCensoring(rival: string, data: SurvivalData): Float64Array {
  checkData(data);
  if (data.censoringTime) return data.censoringTime;
  throw new TcsurvError(
    "bad-data",
    `${rival} needs every row's \`censoringTime\`. Give it, or use drCosarc.`,
  );
}
