import type { Model } from "@tcsurv/core";
import { createRandom, dot, range, sum } from "@tcsurv/core/numerics";
import { curvesOf, greatest, mean, numberLabels } from "@tcsurv/core/support";
import { clusterProducts } from "@tcsurv/describe/internal";
import { harrellConcordance } from "@tcsurv/metrics";
import { meanOverTime } from "@tcsurv/metrics/internal";
import type { PairedScore } from "@tcsurv/report";
import type { Scoring } from "../scores.ts";

// Scores as a function of the rows, so that the difference of two has a standard error.

const jackknifeGroups = 40;

/** Each row's integrated squared error, weighted for censoring. Their weighted mean is the integrated Brier score. */
export function rowErrors({ data, times, censoring }: Scoring, model: Model): Float64Array {
  const curves = curvesOf(model, data.features, times);
  const weights = times.map(censoring.at);
  return data.weights.map((weight, row) => {
    const curve = curves(row);
    const errors = times.map(
      (time, j) => weights[j] && weights[j][row] * (Number(data.time[row] > time) - curve(j)) ** 2,
    );
    return (meanOverTime(errors, times) ?? Number.NaN) / weight;
  });
}

export function pairedBrier({ data }: Scoring, errors: Float64Array, first: Float64Array): PairedScore {
  const total = sum(data.weights);
  const [estimate, reference] = [errors, first].map((values) => dot(values, data.weights) / total);
  const difference = estimate - reference;
  const influence = errors.map(
    (error, row) => (data.weights[row] * (error - first[row] - difference)) / total,
  );
  return { estimate, difference, standardError: Math.sqrt(clusterProducts(data, [influence])[0]) };
}

/** By leaving out one random group of whole clusters at a time. */
export function pairedConcordance(
  { data }: Scoring,
  risks: Float64Array,
  first: Float64Array,
  seed: number,
): PairedScore {
  const scoreOn = (weights: Float64Array, risk: Float64Array): number =>
    harrellConcordance({ ...data, weights }, risk) ?? 0.5;
  const differenceOn = (weights: Float64Array): number => scoreOn(weights, risks) - scoreOn(weights, first);
  const units = data.clusters ? numberLabels(data.clusters) : range(data.time.length);
  const places = createRandom(seed).shuffle(range(greatest(units) + 1));
  const groups = Math.min(jackknifeGroups, places.length);
  const partial = Array.from(range(groups), (group) =>
    differenceOn(data.weights.map((weight, row) => (places[units[row]] % groups === group ? 0 : weight))),
  );
  const centre = mean(partial);
  return {
    estimate: scoreOn(data.weights, risks),
    difference: differenceOn(data.weights),
    standardError: Math.sqrt((groups - 1) * mean(partial.map((value) => (value - centre) ** 2))),
  };
}
