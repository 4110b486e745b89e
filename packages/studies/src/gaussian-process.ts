import { type Features, type Learner, type Model, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { defineLearner, tabulate } from "@tcsurv/core/contracts";
import { rowOf, scalingOf, selectFeatureRows, standardise } from "@tcsurv/core/data";
import { cholesky, createRandom, denseDesign, dot, normalTail, range, sum } from "@tcsurv/core/numerics";

const mostInducingRows = 100;
const lengthScales = [0.25, 0.5, 1, 2, 4];
/** The noise's variance over the signal's. */
const noiseRatios = [0.01, 0.1, 1, 10, 100, 1000];

/**
 * A normal time whose mean and spread come from Gaussian-process regression: the paper's deliberately
 * wrong model of G. It needs every censoring time, and cannot be saved. The process is projected on
 * up to 100 rows, and its squared-exponential kernel is tuned by marginal likelihood.
 */
export function gaussianProcess(): Learner {
  return defineLearner({
    kind: "gaussianProcess",
    factory: gaussianProcess,
    fit: (data, { seed }) => fitProcess(data, seed),
  });
}

function fitProcess({ features, time, event, weights }: SurvivalData, seed: number): Model {
  if (event.includes(0)) {
    throw new TcsurvError(
      "bad-data",
      "gaussianProcess needs every time to be known. Use it for G, with known censoring times.",
    );
  }
  const scaling = scalingOf(features, weights);
  const scaled = (rows: Features): Features => ({ ...rows, values: standardise(rows, scaling) });
  const size = Math.min(mostInducingRows, features.rows);
  const inducing = scaled(
    selectFeatureRows(features, createRandom(seed).shuffle(range(features.rows), size).subarray(0, size)),
  );
  const rows = sum(weights);
  const centre = dot(weights, time) / rows;
  const weighted = time.map((t, row) => weights[row] * (t - centre));
  const squares = dot(
    weighted,
    time.map((t) => t - centre),
  );
  const noRidge = new Float64Array(size);

  const fits = lengthScales.flatMap((lengthScale) => {
    const prior = kernel(inducing, inducing, lengthScale).map((value, i) =>
      i % (size + 1) === 0 ? value + 1e-6 : value,
    );
    const priorFactor = cholesky(prior, noRidge);
    const design = denseDesign(kernel(scaled(features), inducing, lengthScale), features.rows, size);
    const gram = design.gram(weights);
    const pull = design.project(weighted);
    return noiseRatios.map((noise) => {
      const factor = cholesky(
        gram.map((value, i) => value + noise * prior[i]),
        noRidge,
      );
      const coefficients = factor.solve(pull);
      const signal = Math.max(Number.MIN_VALUE, (squares - dot(pull, coefficients)) / (noise * rows));
      const deviance =
        rows * Math.log(signal) +
        factor.logDeterminant() -
        priorFactor.logDeterminant() +
        (rows - size) * Math.log(noise);
      return { lengthScale, noise, signal, deviance, coefficients, factor, priorFactor };
    });
  });
  const { lengthScale, noise, signal, coefficients, factor, priorFactor } = fits.reduce((a, b) =>
    b.deviance < a.deviance ? b : a,
  );

  return {
    survival(newFeatures, times) {
      const similarities = kernel(scaled(newFeatures), inducing, lengthScale);
      const curves = (row: number): ((j: number) => number) => {
        const k = similarities.subarray(row * size, (row + 1) * size);
        const mean = centre + dot(k, coefficients);
        const spread = Math.sqrt(
          signal * (noise + 1 - dot(k, priorFactor.solve(k)) + noise * dot(k, factor.solve(k))),
        );
        return (j) => normalTail((times[j] - mean) / spread);
      };
      return tabulate(curves, newFeatures.rows, times.length);
    },
  };
}

function kernel(a: Features, b: Features, lengthScale: number): Float64Array {
  const width = 2 * Math.max(1, a.columns) * lengthScale ** 2;
  const similarities = (row: number): ((other: number) => number) => {
    const x = rowOf(a, row);
    return (other) => {
      let distance = 0;
      for (let j = 0; j < x.length; j++) distance += (x[j] - b.values[other * x.length + j]) ** 2;
      return Math.exp(-distance / width);
    };
  };
  return tabulate(similarities, a.rows, b.rows);
}
