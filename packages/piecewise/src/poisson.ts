import { type SurvivalData, selectRows } from "@tcsurv/core";
import { type Intervals, intervalOutcomes, type Scaling, scalingOf, standardise } from "@tcsurv/core/data";
import {
  type Block,
  checkParameterCount,
  denseDesign,
  dot,
  expand,
  type Likelihood,
  maximiseEvidence,
  order,
  reparametrise,
} from "@tcsurv/core/numerics";

/** The log of each interval's cumulative hazard is its intercept + its coefficients × (features − centres). */
export interface PoissonEffects {
  readonly centres: number[];
  readonly intercepts: number[];
  readonly coefficients: number[][];
}

/** Parameter `column × intervals + interval`, where column 0 is the intercept. Rows must come latest first. */
export function poissonLikelihood(data: SurvivalData, intervals: Intervals, scaling: Scaling): Likelihood {
  const { edges } = intervals;
  const width = data.features.columns + 1;
  const values = standardise(data.features, scaling, 1);
  for (let row = 0; row < data.time.length; row++) values[row * width] = 1;
  const pieces = edges.map((_, k) => {
    const outcomes = intervalOutcomes(data, intervals, k);
    return {
      ...outcomes,
      design: denseDesign(values, outcomes.exposures.findLastIndex((share) => share > 0) + 1, width),
    };
  });
  const size = width * edges.length;

  return (parameters) => {
    let value = 0;
    const gradient = new Float64Array(size);
    const information = new Float64Array(size * size);
    pieces.forEach(({ events, exposures, design }, k) => {
      const at = (column: number): number => column * edges.length + k;
      const logRates = design.multiply(new Float64Array(width).map((_, j) => parameters[at(j)]));
      const expected = logRates.map((logRate, row) => data.weights[row] * exposures[row] * Math.exp(logRate));
      const residuals = expected.map((mean, row) => data.weights[row] * events[row] - mean);
      for (let row = 0; row < logRates.length; row++)
        value += data.weights[row] * events[row] * logRates[row] - expected[row];
      const slopes = design.project(residuals);
      const gram = design.gram(expected);
      for (let j = 0; j < width; j++) {
        gradient[at(j)] = slopes[j];
        for (let l = 0; l < width; l++) information[at(j) * size + at(l)] = gram[j * width + l];
      }
    });
    return { value, gradient, information };
  };
}

/** Each feature has a mean effect and a random walk over the intervals; the evidence sets the size of both. */
export function fitPoisson(unsorted: SurvivalData, intervals: Intervals): PoissonEffects {
  const { edges } = intervals;
  const data = selectRows(unsorted, order(unsorted.time).reverse());
  const scaling = scalingOf(data.features, data.weights);
  const { centres, scales } = scaling;
  const count = edges.length;
  if (count === 0) return { centres, intercepts: [], coefficients: [] };
  const size = (centres.length + 1) * count;
  checkParameterCount("piecewise", size);

  const identity: Block = edges.map((_, k) => new Float64Array(count).fill(1, k, k + 1));
  const walk: Block = edges.map((_, k) =>
    new Float64Array(count).map((_, l) => (k === 0 ? 1 : Number(l >= k) - (count - k) / count)),
  );
  const blocks = [identity, ...centres.map(() => walk)];
  const groups = centres.flatMap((_, j) => [
    { first: (j + 1) * count, size: 1, penalty: 5 },
    { first: (j + 1) * count + 1, size: count - 1, penalty: 100 },
  ]);
  const start = new Float64Array(size);
  edges.forEach((_, k) => {
    const { events, exposures } = intervalOutcomes(data, intervals, k);
    start[k] = Math.log(dot(events, data.weights) / dot(exposures, data.weights));
  });

  const fit = maximiseEvidence(
    reparametrise(poissonLikelihood(data, intervals, scaling), blocks),
    start,
    groups,
  );
  const effects = expand(blocks, fit.parameters);
  return {
    centres,
    intercepts: [...effects.subarray(0, count)],
    coefficients: edges.map((_, k) => scales.map((scale, j) => effects[(j + 1) * count + k] / scale)),
  };
}
