import { type Calibrated, type CasePrediction, stepsLasted } from "@tcsurv/calibration/internal";
import { countAtMost, gather, groupRows, range } from "@tcsurv/core/numerics";
import { distributionOf, quantile, subsample } from "@tcsurv/core/support";
import type { RemainingLife } from "@tcsurv/report";
import type { SampleBounds, SampleCases } from "./bounds.ts";

const mostRows = 300;
const mostPoints = 25;

/**
 * Bounds on residual life: how much longer cases are promised, at the landmarks. A row counts by its chance of
 * reaching each.
 */
export function remainingAtLandmarks(
  { curves: { times }, thresholds }: Calibrated,
  sample: SampleCases,
): { add(row: number, prediction: CasePrediction): void; points(): RemainingLife[] } {
  const all = Int32Array.from(new Set(thresholds.map(({ survived }) => stepsLasted(times, survived)))).sort();
  const steps = [...new Set(range(mostPoints + 1).map((k) => quantile(all, k / mostPoints)))];
  const { rows, weights: own } = subsample(sample, range(sample.weights.length), mostRows, "remaining life");
  const places = new Map(Array.from(rows, (row, i) => [row, i]));
  const points = steps.map((lasted) => ({
    lasted,
    remaining: new Float64Array(rows.length),
    weights: new Float64Array(rows.length),
  }));
  return {
    add(row, { curves, bounds }) {
      const i = places.get(row);
      if (i === undefined) return;
      for (const { lasted, remaining, weights } of points) {
        remaining[i] = bounds(lasted).remaining;
        weights[i] = own[i] * curves.given(lasted - 1).atRisk;
      }
    },
    points: () =>
      points.map(({ lasted, remaining, weights }) => ({
        survived: times[lasted - 1] ?? 0,
        remaining: quartilesOf(remaining, weights),
      })),
  };
}

/** For histories, whose every row is a landmark: the rows' own bounds, by how far into its history each starts. */
export function remainingAlongHistories({
  weights,
  remaining,
  entry = remaining,
}: SampleBounds): RemainingLife[] {
  const { quantile } = distributionOf(entry, weights);
  const cuts = [...new Set(Array.from(range(10), (k) => quantile(k / 10)))];
  return [...groupRows(entry.map((time) => countAtMost(cuts, time))).values()]
    .map((rows) => ({
      survived: quartilesOf(gather(entry, rows), gather(weights, rows))[1],
      remaining: quartilesOf(gather(remaining, rows), gather(weights, rows)),
    }))
    .sort((a, b) => a.survived - b.survived);
}

function quartilesOf(values: Float64Array, weights: Float64Array): RemainingLife["remaining"] {
  const { quantile } = distributionOf(values, weights);
  return [quantile(0.25), quantile(0.5), quantile(0.75)];
}
