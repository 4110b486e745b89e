import { weightedRows } from "@tcsurv/core/data";
import { denseDesign, dot, normalQuantile, range } from "@tcsurv/core/numerics";
import { type CaseData, numberLabels, selectCases } from "@tcsurv/core/support";
import type { Dataset } from "@tcsurv/dataset/internal";
import type { Estimate } from "./results.ts";

/** Rows that do not overlap: each is at risk from its entry to its own time. */
export interface StudyRows extends CaseData {
  /** Whether weights or clusters call for a sandwich variance. */
  readonly isRobust: boolean;
  /** If the rows make histories: whose each is. */
  readonly subjects?: Int32Array;
}

/** `data` is the cases of a dataset as it was recorded. */
export function cohortOf(data: CaseData, { subjects, cases, blueprint: { roles } }: Dataset): StudyRows {
  return {
    ...data,
    counts: cases.counts,
    subjects,
    isRobust: (roles.weights ?? roles.cluster) !== undefined,
  };
}

export const selectCohort = (cohort: StudyRows, rows: ArrayLike<number>): StudyRows => ({
  ...selectCases(cohort, rows),
  isRobust: cohort.isRobust,
});

/** Without the rows that leave as they enter, which are in no risk set. */
export const atRiskRows = (cohort: StudyRows): StudyRows => ({
  ...weightedRows(cohort),
  isRobust: cohort.isRobust,
});

/**
 * The middle of a sandwich variance: Σ u uᵀ over clusters, where u adds up a cluster's `scores`. A row that stands
 * for several cases is that many clusters.
 */
export function clusterProducts(
  { clusters, counts, time }: CaseData,
  scores: readonly Float64Array[],
): Float64Array {
  const units = clusters ? numberLabels(clusters) : range(time.length);
  const totals = new Float64Array(time.length * scores.length);
  scores.forEach((score, j) => {
    for (let row = 0; row < score.length; row++) totals[units[row] * scores.length + j] += score[row];
  });
  const weights = time.map((_, unit) => (counts && !clusters ? 1 / counts[unit] : 1));
  return denseDesign(totals, time.length, scores.length).gram(weights);
}

/** vᵀ M v. */
export function quadraticForm(matrix: Float64Array, v: Float64Array): number {
  return dot(
    v,
    v.map((_, j) => dot(matrix.subarray(j * v.length, (j + 1) * v.length), v)),
  );
}

/** Standard errors to each side, for 95% limits. */
export const critical: number = normalQuantile(0.975);

export function fromLog(logarithm: number, standardError: number): Estimate {
  const [estimate, lower, upper] = [0, -1, 1].map((side) =>
    Math.exp(logarithm + side * critical * standardError),
  );
  return { estimate, lower, upper };
}
