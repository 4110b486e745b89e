import { dot } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import { clusterProducts } from "@tcsurv/describe/internal";
import type { Experience } from "../state/state.ts";
import type { CheckedRows } from "./checked-rows.ts";
import type { Exposure } from "./exposure.ts";
import { tailOf } from "./tail.ts";

/** `entries` are those of the checked rows. */
export function experienceOf(
  { data, byAge }: CheckedRows,
  entries: Float64Array | undefined,
  betweenPeriods: number,
): Experience {
  const bands = byAge.totals().map(({ seen, expected, variance }, band) => {
    // Half an event more keeps a band with none finite.
    const half = expected > 0 ? Math.min(expected, variance / expected || 1) / 2 : 0.5;
    return {
      end: byAge.ends[band],
      ratio: (seen + half) / (expected + half),
      variance: Math.min(1, Math.max(variance, 2 * half * seen) / seen ** 2 || 1),
    };
  });
  const tail = tailOf(data, entries, byAge);
  return {
    bands,
    ...(tail && { tail }),
    betweenClusters: sharedVariance(data, byAge),
    betweenPeriods,
  };
}

/** From the products of residuals within clusters, which have mean 0 if rows share nothing. */
function sharedVariance(data: CaseData, exposure: Exposure): number {
  if (!data.clusters) return 0;
  const expected = data.weights.map((weight, row) => weight * exposure.expectedOf(row));
  const residuals = expected.map((some, row) => data.weights[row] * data.event[row] - some);
  const [shared, possible] = [residuals, expected].map(
    (values) => clusterProducts(data, [values])[0] - dot(values, values),
  );
  return possible > 1e-9 ? Math.max(0, shared / possible) : 0;
}
