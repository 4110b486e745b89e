import { hazardsAt, scoreResiduals } from "@tcsurv/cox/internal";
import { riskSets } from "@tcsurv/cox/kit";
import type { StudyRows } from "./cohort.ts";
import { groupSizesAt, stepsOf } from "./curve.ts";
import { observedMinusExpectedTest } from "./group-test.ts";
import type { GroupTest } from "./results.ts";
import { productsAcross, type StratifiedRows, strataOf } from "./strata.ts";

/** Compares the rates of the cohort's `count` groups. */
export function logRankOf(cohort: StratifiedRows, count: number): GroupTest | null {
  const strata = strataOf(cohort).map((stratum) => {
    const sets = riskSets(stratum.cohort, "breslow");
    return { ...stratum, sets, hazards: hazardsAt(sets, new Float64Array(stratum.rows.length)) };
  });
  const excess = new Float64Array(count);
  for (const { cohort: some, hazards } of strata)
    some.groups?.forEach((group, row) => {
      excess[group] += some.weights[row] * some.event[row] - hazards.expected[row];
    });
  const covariance = cohort.isRobust
    ? productsAcross(cohort, strata, count, ({ cohort: some, sets, hazards }, group) =>
        scoreResiduals(
          sets,
          hazards,
          Float64Array.from(some.groups ?? [], (own) => Number(own === group)),
        ),
      )
    : hypergeometricCovariance(
        strata.map((stratum) => stratum.cohort),
        count,
      );
  return observedMinusExpectedTest(excess, covariance);
}

function hypergeometricCovariance(strata: readonly StudyRows[], count: number): Float64Array {
  const covariance = new Float64Array(count * count);
  for (const cohort of strata)
    for (const { step, sizes } of groupSizesAt(cohort, stepsOf(cohort), count)) {
      const { atRisk, events } = step;
      const scale = atRisk > 1 ? (events * (atRisk - events)) / ((atRisk - 1) * atRisk ** 2) : 0;
      for (let j = 0; j < count; j++)
        for (let k = 0; k < count; k++)
          covariance[j * count + k] += scale * sizes[j] * (Number(j === k) * atRisk - sizes[k]);
    }
  return covariance;
}
