import { type Features, type Model, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import { curvesOf, validatedTimes } from "@tcsurv/core/support";
import { type CensoringWeights, censoringWeights } from "./censoring-weights.ts";

/** Scores any features against the same outcomes, with the censoring weights worked out once. */
export function brierScorer(
  data: SurvivalData,
  model: Model,
  times: ArrayLike<number>,
  censoring: Pick<CensoringWeights, "at"> = censoringWeights(data),
): (features: Features) => (number | null)[] {
  const weights = Array.from(validatedTimes(times), censoring.at);
  const total = sum(data.weights);
  return (features) => {
    const curves = curvesOf(model, features, times);
    const errors = new Float64Array(times.length);
    for (let row = 0; row < data.time.length; row++) {
      const curve = curves(row);
      for (let j = 0; j < errors.length; j++) {
        const error = Number(data.time[row] > times[j]) - curve(j);
        errors[j] += (weights[j]?.[row] ?? 0) * error * error;
      }
    }
    return weights.map((known, j) => known && errors[j] / total);
  };
}

/** The mean squared error of the curves at each time, weighted for censoring (IPCW). Null once G has reached 0. */
export function brierScores(data: SurvivalData, model: Model, times: ArrayLike<number>): (number | null)[] {
  return brierScorer(data, model, times)(data.features);
}

/** The mean by the trapezium rule, over the times that have a score. */
export function meanOverTime(scores: readonly (number | null)[], times: ArrayLike<number>): number | null {
  const known = scores.flatMap((score, j) => (score === null ? [] : { score, time: times[j] }));
  if (known.length < 2) return known[0]?.score ?? null;
  const areas = known.slice(1).map(({ score, time }, j) => {
    if (!(time > known[j].time))
      throw new TcsurvError("bad-option", "`times` must rise. Sort them and remove repeats.");
    return ((score + known[j].score) * (time - known[j].time)) / 2;
  });
  return sum(areas) / (known[known.length - 1].time - known[0].time);
}

/** The Brier score averaged from the first of the rising times to the last at which G is above 0. */
export function integratedBrierScore(
  data: SurvivalData,
  model: Model,
  times: ArrayLike<number>,
): number | null {
  return meanOverTime(brierScores(data, model, times), times);
}
