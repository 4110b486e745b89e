import type { Model, SurvivalData } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { curvesOf, distributionOf, tableOfCurves } from "@tcsurv/core/support";
import { harrellConcordance, unoConcordance } from "@tcsurv/metrics";
import {
  atOwnTimes,
  aucWith,
  brierScorer,
  type CensoringWeights,
  calibrationInGroups,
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

/** The restricted mean time lost: the area above each row's curve, by which a concordance ranks them. */
export function timeLostOf({ data, times }: Pick<Scoring, "data" | "times">, model: Model): Float64Array {
  const curves = curvesOf(model, data.features, times);
  return data.time.map((_, row) => {
    const curve = curves(row);
    return times.reduce((lost, time, j) => lost + (1 - curve(j)) * (time - (times[j - 1] ?? 0)), 0);
  });
}

/** Where all follow-up ends at `at`, the rows that were censored then are those that outlasted it. */
function ipcwAtEnd(
  { time, event, weights }: SurvivalData,
  at: number,
  { own }: CensoringWeights,
): Float64Array | null {
  if (!time.includes(at)) return null;
  return weights.map((weight, row) => (event[row] || time[row] === at ? weight * own[row] : 0));
}

export function scoresOf(
  { data, times, at, censoring }: Scoring,
  model: Model,
  own: OwnValues = atOwnTimes(data, model),
): Scores {
  const timeLost = timeLostOf({ data, times }, model);
  const endedBy = tableOfCurves(model, data.features, Float64Array.of(at)).map((chance) => 1 - chance);
  const brier = brierScorer(data, model, times, censoring)(data.features);
  return {
    harrell: harrellConcordance(data, timeLost),
    uno: unoConcordance(data, timeLost, { horizon: times[times.length - 1] }),
    auc: aucWith(censoring.at(at) ?? ipcwAtEnd(data, at, censoring), data, endedBy, at),
    brier,
    integratedBrier: meanOverTime(brier, times),
    calibration: calibrationInGroups(data, model, at),
    dCalibration: dCalibrationFrom(data, own),
  };
}
