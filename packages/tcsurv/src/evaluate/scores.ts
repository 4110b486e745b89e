import type { Model, SurvivalData } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { curvesOf, quantile } from "@tcsurv/core/support";
import {
  brierScores,
  calibrationAt,
  dCalibration,
  harrellConcordance,
  timeDependentAuc,
  unoConcordance,
} from "@tcsurv/metrics";
import { meanOverTime } from "@tcsurv/metrics/internal";
import type { Scores } from "@tcsurv/report";

/** Quantiles of the observed times up to the 90% point, where scores still rest on enough rows, and within the model's follow-up. */
export function scoringTimes({ time }: SurvivalData, followUp: number): number[] {
  const sorted = time.toSorted();
  return [
    ...new Set(Array.from(range(30), (k) => Math.min(followUp, quantile(sorted, (0.9 * (k + 1)) / 30)))),
  ];
}

export function scoresOf(data: SurvivalData, model: Model, times: readonly number[], at: number): Scores {
  const curves = curvesOf(model, data.features, [...times, at]);
  const timeLost = new Float64Array(data.time.length);
  const endedBy = timeLost.map((_, row) => {
    const curve = curves(row);
    times.forEach((time, j) => {
      timeLost[row] += (1 - curve(j)) * (time - (times[j - 1] ?? 0));
    });
    return 1 - curve(times.length);
  });
  const brier = brierScores(data, model, times);
  return {
    harrell: harrellConcordance(data, timeLost),
    uno: unoConcordance(data, timeLost, { horizon: times[times.length - 1] }),
    auc: timeDependentAuc(data, endedBy, at),
    brier,
    integratedBrier: meanOverTime(brier, times),
    calibration: calibrationAt(data, model, {
      time: at,
      groups: Math.max(2, Math.min(10, Math.floor(data.time.length / 40))),
    }),
    dCalibration: dCalibration(data, model),
  };
}
