import type { Model, SurvivalData } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { curvesOf, distributionOf } from "@tcsurv/core/support";
import { calibrationAt, harrellConcordance, unoConcordance } from "@tcsurv/metrics";
import {
  atOwnTimes,
  aucWith,
  brierScorer,
  type CensoringWeights,
  dCalibrationFrom,
  meanOverTime,
  type OwnValues,
} from "@tcsurv/metrics/internal";
import type { Scores } from "@tcsurv/report";

/** Quantiles of the observed times up to the 90% point, where scores still rest on enough rows, and within the model's follow-up. */
export function scoringTimes({ time, weights }: SurvivalData, followUp: number): number[] {
  const { quantile } = distributionOf(time, weights);
  return [...new Set(Array.from(range(30), (k) => Math.min(followUp, quantile((0.9 * (k + 1)) / 30))))];
}

export const medianTime = ({ time, weights }: SurvivalData): number =>
  distributionOf(time, weights).quantile(0.5);

/** What several models are scored on alike. */
export interface Scoring {
  readonly data: SurvivalData;
  readonly times: readonly number[];
  readonly at: number;
  readonly censoring: CensoringWeights;
}

export function scoresOf(
  { data, times, at, censoring }: Scoring,
  model: Model,
  own: OwnValues = atOwnTimes(data, model),
): Scores {
  const curves = curvesOf(model, data.features, [...times, at]);
  const timeLost = new Float64Array(data.time.length);
  const endedBy = timeLost.map((_, row) => {
    const curve = curves(row);
    times.forEach((time, j) => {
      timeLost[row] += (1 - curve(j)) * (time - (times[j - 1] ?? 0));
    });
    return 1 - curve(times.length);
  });
  const brier = brierScorer(data, model, times, censoring)(data.features);
  return {
    harrell: harrellConcordance(data, timeLost),
    uno: unoConcordance(data, timeLost, { horizon: times[times.length - 1] }),
    auc: aucWith(censoring.at(at), data, endedBy, at),
    brier,
    integratedBrier: meanOverTime(brier, times),
    calibration: calibrationAt(data, model, {
      time: at,
      groups: Math.max(2, Math.min(10, Math.floor(data.time.length / 40))),
    }),
    dCalibration: dCalibrationFrom(data, own),
  };
}
