import type { NewCases, Predictor } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { type CaseData, percent, quantile, selectCases, subsample } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import { zeroReasons } from "../model/notes.ts";

/** Some of the cases, and their bounds as they enter. */
export interface SampleBounds extends NewCases, ReturnType<Predictor["bounds"]> {
  readonly weights: Float64Array;
}

export function sampleBounds(
  predictor: Predictor,
  data: CaseData,
  among: Int32Array,
  groupOf?: (row: number) => string,
): SampleBounds {
  const { rows, weights } = subsample(data, among, 10_000);
  const { features, entry } = selectCases(data, rows);
  const cases = { features, entry, groups: groupOf && Array.from(rows, groupOf) };
  return { ...cases, weights, ...predictor.bounds(cases) };
}

function percentilesOf(values: Float64Array): number[] {
  const sorted = values.toSorted();
  return values.length === 0 ? [] : Array.from(range(101), (k) => quantile(sorted, k / 100));
}

export function summariseBounds(
  { entry, lowerBound, remaining, upperBound, limitedBy: limits }: SampleBounds,
  isInterval?: boolean,
): FitSummary["bounds"] {
  const limitedBy = { survival: 0, censoring: 0, "follow-up": 0, calibration: 0 };
  for (const limit of limits) limitedBy[limit]++;
  const widths = upperBound.map((end, i) => end - lowerBound[i]).filter(Number.isFinite);
  return {
    rows: limits.length,
    percentiles: percentilesOf(lowerBound),
    limitedBy,
    ...(entry && { remaining: percentilesOf(remaining) }),
    ...(isInterval && { widths: percentilesOf(widths), withoutUpper: limits.length - widths.length }),
  };
}

/** With τ = 0, calibration has already said why. */
export function zeroWarnings({ lowerBound, limitedBy: limits }: SampleBounds): Warning[] {
  const zeros = range(limits.length).filter((i) => lowerBound[i] === 0 && limits[i] !== "calibration");
  if (zeros.length === 0) return [];
  const message = `For ${percent(zeros.length / limits.length, 1)} of rows, ${zeroReasons[limits[zeros[0]]]}.`;
  return [{ code: "zero-bound", message }];
}
