import type { Limit } from "@tcsurv/calibration";
import type { NewCases, Predictor } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, distributionOf, percent, selectCases, subsample } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import { zeroReasons } from "../predict/notes.ts";

/** Some of the cases, with what each stands for. */
export interface SampleCases extends NewCases {
  readonly weights: Float64Array;
}

/** And their bounds as they enter. */
export interface SampleBounds extends SampleCases, ReturnType<Predictor["bounds"]> {}

const mostRows = 10_000;
/** So that each of very many groups still has a median. */
const leastInGroup = 100;

export function sampleCases(
  data: CaseData,
  among: Int32Array,
  groupOf?: (row: number) => string,
): SampleCases {
  const samples = Array.from(groupRows(Array.from(among, (row) => groupOf?.(row))).values(), (places) => {
    const size = Math.max(leastInGroup, Math.ceil((mostRows * places.length) / among.length));
    return subsample(data, gather(among, places), size, "bounds");
  });
  const rows = Int32Array.from(samples.flatMap((sample) => [...sample.rows]));
  const { features, entry } = selectCases(data, rows);
  const cases = { features, entry, groups: groupOf && Array.from(rows, groupOf) };
  return {
    ...cases,
    weights: Float64Array.from(samples.flatMap(({ weights }) => [...weights])),
  };
}

const shareOf = (weights: Float64Array, isIn: (i: number) => boolean): number =>
  sum(weights.filter((_, i) => isIn(i))) / sum(weights);

export function summariseBounds(sample: SampleBounds, isInterval?: boolean): FitSummary["bounds"] {
  const { entry, weights, lowerBound, remaining, upperBound, limitedBy } = sample;
  const percentilesOf = (values: Float64Array): number[] => {
    const { quantile } = distributionOf(
      values,
      weights.map((weight, i) => (values[i] < Infinity ? weight : 0)),
    );
    return values.some(Number.isFinite) ? Array.from(range(101), (k) => quantile(k / 100)) : [];
  };
  // Rows count by their weight. Running totals are rounded, so that the counts still add up.
  const countOf = (isIn: (i: number) => boolean): number =>
    Math.round(weights.length * shareOf(weights, isIn));
  const limits = ["survival", "censoring", "follow-up", "calibration"] as const;
  const upTo = (k: number): number => countOf((i) => limits.indexOf(limitedBy[i]) <= k);
  return {
    rows: weights.length,
    percentiles: percentilesOf(lowerBound),
    limitedBy: Object.fromEntries(limits.map((limit, k) => [limit, upTo(k) - upTo(k - 1)])) as Record<
      Limit,
      number
    >,
    ...(entry && { remaining: percentilesOf(remaining) }),
    ...(isInterval && {
      widths: percentilesOf(upperBound.map((end, i) => end - lowerBound[i])),
      withoutUpper: countOf((i) => upperBound[i] === Infinity),
    }),
  };
}

/** With τ = 0, calibration has already said why. */
export function zeroWarnings({ weights, lowerBound, limitedBy }: SampleBounds): Warning[] {
  const isZero = (i: number): boolean => lowerBound[i] === 0 && limitedBy[i] !== "calibration";
  const limit = limitedBy.find((_, i) => isZero(i));
  return limit
    ? [
        {
          code: "zero-bound",
          message: `For ${percent(shareOf(weights, isZero), 1)} of rows, ${zeroReasons[limit]}.`,
        },
      ]
    : [];
}

/** A step this large beside the bounds can cost about a point of coverage. */
const largeStep = 0.05;

export function largeStepOf(
  step: number | undefined,
  { percentiles, remaining = percentiles }: FitSummary["bounds"],
): Pick<FitSummary, "timeStep"> {
  return step !== undefined && remaining[50] > 0 && step >= largeStep * remaining[50]
    ? { timeStep: step }
    : {};
}
