import { cholesky, dot, groupRows, range } from "@tcsurv/core/numerics";
import { type CaseData, chiSquareTail } from "@tcsurv/core/support";
import { hazardsAt, scoreResiduals } from "@tcsurv/cox/internal";
import { riskSets } from "@tcsurv/cox/kit";
import { clusterProducts, type StudyRows } from "./cohort.ts";
import { spansIn, stepsOf } from "./curve.ts";
import type { DataDescription } from "./results.ts";

/** Compares the cohort's `count` groups. Null if no two groups were ever at risk together. */
export function logRankOf(cohort: StudyRows, count: number): DataDescription["logRank"] {
  const sets = riskSets(cohort, "breslow");
  const sorted: CaseData = sets.data;
  const hazards = hazardsAt(sets, new Float64Array(cohort.time.length));
  const memberships = Array.from(range(count), (group) =>
    Float64Array.from(sorted.groups ?? [], (own) => Number(own === group)),
  );
  // Each group's events, less those that it would have if all were alike.
  const residuals = sorted.weights.map((weight, row) => weight * sorted.event[row] - hazards.expected[row]);
  const excess = Float64Array.from(memberships, (membership) => dot(membership, residuals));
  const covariance = cohort.isRobust
    ? clusterProducts(
        sorted,
        memberships.map((membership) => scoreResiduals(sets, hazards, membership)),
      )
    : hypergeometricCovariance(cohort, count);
  // The excesses add up to 0, so one group says nothing more.
  const factor = cholesky(
    covariance,
    new Float64Array(count),
    (_, diagonal) => 1e-9 * Math.max(diagonal, 1e-3),
  );
  const degreesOfFreedom = count - factor.skipped.length;
  const statistic = dot(excess, factor.solve(excess));
  return degreesOfFreedom > 0
    ? { statistic, degreesOfFreedom, p: chiSquareTail(statistic, degreesOfFreedom) }
    : null;
}

function hypergeometricCovariance(cohort: StudyRows, count: number): Float64Array {
  const steps = stepsOf(cohort);
  const { first, end } = spansIn(cohort, steps);
  const [entering, leaving] = [first, end].map(groupRows);
  const [sizes, covariance] = [new Float64Array(count), new Float64Array(count * count)];
  const groupOf = (row: number): number => cohort.groups?.[row] ?? 0;
  steps.forEach(({ atRisk, events }, s) => {
    for (const row of entering.get(s) ?? []) sizes[groupOf(row)] += cohort.weights[row];
    for (const row of leaving.get(s) ?? []) sizes[groupOf(row)] -= cohort.weights[row];
    const scale = atRisk > 1 ? (events * (atRisk - events)) / ((atRisk - 1) * atRisk ** 2) : 0;
    for (let j = 0; j < count; j++)
      for (let k = 0; k < count; k++)
        covariance[j * count + k] += scale * sizes[j] * (Number(j === k) * atRisk - sizes[k]);
  });
  return covariance;
}
