import { dot, sum } from "@tcsurv/core/numerics";
import { type CaseData, chiSquareTail } from "@tcsurv/core/support";
import { clusterProducts } from "@tcsurv/describe/internal";
import type { Experience } from "../state/state.ts";
import type { CheckedRows } from "./checked-rows.ts";
import type { Exposure } from "./exposure.ts";

export function experienceOf({ data, byAge, byPeriod }: CheckedRows): Experience {
  const bands = byAge.totals().map(({ seen, expected, variance }, band) => {
    // Half an event more keeps a band with none finite.
    const half = expected > 0 ? Math.min(expected, variance / expected || 1) / 2 : 0.5;
    return {
      end: byAge.ends[band],
      ratio: (seen + half) / (expected + half),
      variance: Math.min(1, Math.max(variance, 2 * half * seen) / seen ** 2 || 1),
    };
  });
  return {
    bands,
    betweenClusters: sharedVariance(data, byAge),
    betweenPeriods: byPeriod ? shockVariance(byPeriod) : 0,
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

/** Shocks that hit all cases at once. Noise alone would widen every forecast, so they count only if they are clear. */
function shockVariance(exposure: Exposure): number {
  const periods = periodsOf(exposure);
  const statistic = sum(periods.map(({ seen, expected, variance }) => (seen - expected) ** 2 / variance));
  if (periods.length < 3 || chiSquareTail(statistic, periods.length - 1) > 0.02) return 0;
  return Math.max(
    0,
    sum(periods.map(({ seen, expected, variance }) => (seen - expected) ** 2 - variance)) /
      sum(periods.map(({ expected }) => expected ** 2)),
  );
}

/** With as many events expected in all as were seen. A period that happens to see few shows too little variance, so it has at least its share. */
export function periodsOf(
  exposure: Exposure,
): (ReturnType<Exposure["totals"]>[number] & { readonly end: number })[] {
  const totals = exposure.totals();
  const [seen, expected, variance] = (["seen", "expected", "variance"] as const).map((key) =>
    sum(totals.map((period) => period[key])),
  );
  return totals.flatMap((period, k) => {
    const share = period.expected / expected;
    return share * seen > 0
      ? {
          seen: period.seen,
          expected: share * seen,
          variance: Math.max(period.variance, share * variance),
          end: exposure.ends[k],
        }
      : [];
  });
}
