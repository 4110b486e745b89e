import { passes } from "@tcsurv/calibration/internal";
import { groupRows, normalQuantile } from "@tcsurv/core/numerics";
import { mean, quantile } from "@tcsurv/core/support";
import type { MethodName } from "./methods.ts";
import type { MethodResult, Trial } from "./protocol.ts";

/** How one method did over the data sets of one setting and size. */
export interface StudyCell<Own extends string = never> {
  readonly setting: string;
  readonly n: number;
  readonly method: MethodName | Own;
  /** Its name in `libraries`. */
  readonly library?: string;
  /** The group and the time survived, where the promise is made for each. */
  readonly cases?: string;
  readonly reps: number;
  /** Means over the data sets. */
  readonly trueCoverage: number;
  readonly testCoverage: number;
  readonly meanBound: number;
  /** The 5% and 95% points of the data sets' true coverages. */
  readonly coverageRange: readonly [number, number];
  /** The share of data sets whose true coverage reaches 1 − α, and its 95% Wilson interval. */
  readonly share: number;
  readonly shareInterval: readonly [number, number];
  /** The mean bound over the mean true α-quantile. */
  readonly boundRatio: number | null;
  /** For an interval: the share of cases with no upper bound. */
  readonly withoutUpper?: number;
}

export function wilsonInterval(share: number, count: number): [number, number] {
  const pull = normalQuantile(0.975) ** 2 / count;
  const margin = Math.sqrt(pull * share * (1 - share) + (pull * pull) / 4);
  return [
    Math.max(0, (share + pull / 2 - margin) / (1 + pull)),
    Math.min(1, (share + pull / 2 + margin) / (1 + pull)),
  ];
}

/** One cell's result on one data set. */
export type CellResult = MethodResult<string> & Pick<Trial, "setting" | "n">;

/** Each cell's results, in the order of the trials. */
export function resultsByCell(trials: readonly Trial<string>[]): CellResult[][] {
  const results = trials.flatMap(({ setting, n, meanQuantile, results }) =>
    results.map((result) => ({ setting, n, meanQuantile: meanQuantile ?? undefined, ...result })),
  );
  const groups = groupRows(
    results.map(({ setting, n, method, library, cases }) =>
      JSON.stringify([setting, n, method, library, cases]),
    ),
  );
  return [...groups.values()].map((members) => Array.from(members, (i) => results[i]));
}

export function summarise(byCell: readonly CellResult[][], alpha: number): StudyCell<string>[] {
  return byCell.map((group) => {
    const { setting, n, method, library, cases, withoutUpper } = group[0];
    const meanQuantile = mean(group.map((result) => result.meanQuantile ?? 0));
    const coverages = Float64Array.from(group, (result) => result.trueCoverage).sort();
    const share = mean(coverages.map((coverage) => Number(passes(coverage, alpha))));
    const meanBound = mean(group.map((result) => result.meanBound));
    return {
      setting,
      n,
      method,
      ...(library && { library }),
      ...(cases && { cases }),
      reps: group.length,
      trueCoverage: mean(coverages),
      testCoverage: mean(group.map((result) => result.testCoverage)),
      meanBound,
      coverageRange: [quantile(coverages, 0.05), quantile(coverages, 0.95)],
      share,
      shareInterval: wilsonInterval(share, group.length),
      boundRatio: meanQuantile > 0 ? meanBound / meanQuantile : null,
      ...(withoutUpper !== undefined && {
        withoutUpper: mean(group.map((result) => result.withoutUpper ?? 0)),
      }),
    };
  });
}
