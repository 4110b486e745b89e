import type { Calibration } from "@tcsurv/calibration";
import type { Features, Warning } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { range } from "@tcsurv/core/numerics";
import { percent, quantile } from "@tcsurv/core/support";
import type { FitSummary, StackSummary } from "@tcsurv/report";
import type { StackModel } from "@tcsurv/stacking";
import { zeroReasons } from "../model/model.ts";

export function summariseStack({ learners, risk }: StackModel): StackSummary {
  return { learners: learners.map(({ model: _, ...score }) => score), risk };
}

/** Up to `most` of the rows, evenly spaced, so that a sorted file is still fairly sampled. */
export function evenSample(rows: number, most: number): Int32Array {
  return range(Math.min(rows, most)).map((i) => i * Math.max(1, rows / most));
}

export function summariseBounds(
  calibration: Calibration,
  features: Features,
): { bounds: FitSummary["bounds"]; warnings: Warning[] } {
  const { lowerBound, limitedBy } = calibration.predict(
    selectFeatureRows(features, evenSample(features.rows, 10_000)),
  );
  const counts = { survival: 0, censoring: 0, "follow-up": 0, calibration: 0 };
  for (const limit of limitedBy) counts[limit]++;
  const sorted = lowerBound.toSorted();
  const bounds = {
    rows: sorted.length,
    percentiles: Array.from(range(101), (k) => quantile(sorted, k / 100)),
    limitedBy: counts,
  };

  // With τ = 0, calibration has already said why.
  if (sorted[0] > 0 || calibration.tau === 0) return { bounds, warnings: [] };
  const share = percent((sorted.lastIndexOf(0) + 1) / sorted.length, 1);
  return {
    bounds,
    warnings: [
      {
        code: "zero-bound",
        message: `For ${share} of rows, ${zeroReasons[limitedBy[lowerBound.indexOf(0)]]}.`,
      },
    ],
  };
}
