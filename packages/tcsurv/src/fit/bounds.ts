import type { Calibration } from "@tcsurv/calibration";
import type { Features, Warning } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { gather, range } from "@tcsurv/core/numerics";
import { evenSample, percent, quantile } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import { zeroReasons } from "../model/model.ts";

export function summariseBounds(
  calibration: Calibration,
  features: Features,
  rows: Int32Array,
): { bounds: FitSummary["bounds"]; warnings: Warning[] } {
  const { lowerBound, limitedBy } = calibration.predict(
    selectFeatureRows(features, gather(rows, evenSample(rows.length, 10_000))),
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
