import { groupRows } from "@tcsurv/core/numerics";
import type { Dataset } from "@tcsurv/dataset/internal";
import { cohortOf, selectCohort } from "./cohort.ts";
import { curveOf, roundTimes } from "./group.ts";
import type { ObservedCurve } from "./results.ts";

/** The data's own curve, or that of each of some groups of its rows, in few enough points to keep in a model. */
export function observedCurves(
  dataset: Dataset,
  groups?: { readonly names: readonly string[]; readonly of: (row: number) => number },
): ObservedCurve[] {
  const cohort = cohortOf(dataset.cases.data, dataset);
  const times = roundTimes(cohort);
  const members = groups && groupRows(dataset.cases.rows.map(groups.of));
  return (groups?.names ?? ["all"]).map((name, k) => {
    const rows = members ? selectCohort(cohort, members.get(k) ?? []) : cohort;
    const { median, survival, curve } = curveOf(rows, times, 80);
    return { name, median, survival, curve };
  });
}
