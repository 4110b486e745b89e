import { selectColumns } from "@tcsurv/core/data";
import { dot, sum } from "@tcsurv/core/numerics";
import { type CaseData, isLearner, trended } from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import type { Library } from "@tcsurv/stacking";

/** The log hazard ratio for one unit of a feature, by a Cox model of them all. */
export async function slopeOf(data: CaseData, feature: number): Promise<number> {
  // The ridge is too slight to bias it, and keeps wide data solvable.
  return (await cox({ ridge: 1 }).fit(data)).coefficients[feature];
}

/** With no `slope`, the learners do not see the date: G must not, since the end of the study is no property of a future case. */
export function withTrend(library: Library, data: CaseData, feature: number, slope?: number): Library {
  const dates = selectColumns(data.features, [feature]).values;
  const centre = dot(dates, data.weights) / sum(data.weights);
  // Anything else is for the stack to refuse.
  return [library]
    .flat()
    .map((learner) => (isLearner(learner) ? trended({ learner, feature, slope, centre }) : learner));
}
