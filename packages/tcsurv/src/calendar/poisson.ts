import { cholesky, type Likelihood, sum } from "@tcsurv/core/numerics";
import { climb, penalisedGradient, pointAt } from "@tcsurv/core/support";
import { byTick, type LexisTable } from "./lexis.ts";

/** Keeps the estimate finite for a period with no events. */
const ridgePerEvent = 2e-5;

/**
 * Fits the hazard of each tick as exp(offset + Σ β term), beside a free hazard for each band of age. `gain` is twice the
 * log-likelihood that this adds to the table as it stands.
 */
export function poissonFit(
  table: LexisTable,
  terms: readonly Float64Array[],
  offset?: Float64Array,
): { coefficients: Float64Array; gain: number; information: Float64Array } {
  const { ticks, bands, expected } = table;
  const size = terms.length;
  const seen = byTick(table, table.seen);
  const events = new Float64Array(bands);
  const usual = new Float64Array(bands);
  for (let band = 0, at = 0; band < bands; band++) {
    for (let tick = 0; tick < ticks; tick++, at++) {
      events[band] += table.seen[at];
      usual[band] += expected[at];
    }
  }
  const factors = new Float64Array(ticks);
  const fitted = new Float64Array(ticks);
  const means = new Float64Array(size);

  const likelihood: Likelihood = (coefficients) => {
    const gradient = new Float64Array(size);
    const information = new Float64Array(size * size);
    let value = 0;
    for (let tick = 0; tick < ticks; tick++) {
      let logFactor = offset?.[tick] ?? 0;
      for (let j = 0; j < size; j++) logFactor += coefficients[j] * terms[j][tick];
      factors[tick] = Math.exp(logFactor);
      value += seen[tick] * logFactor;
    }
    fitted.fill(0);
    for (let band = 0; band < bands; band++) {
      if (!(events[band] > 0)) continue;
      let total = 0;
      for (let tick = 0; tick < ticks; tick++) total += expected[band * ticks + tick] * factors[tick];
      value -= events[band] * Math.log(total / usual[band]);
      means.fill(0);
      for (let tick = 0; tick < ticks; tick++) {
        const share = (expected[band * ticks + tick] * factors[tick]) / total;
        fitted[tick] += events[band] * share;
        for (let j = 0; j < size; j++) means[j] += share * terms[j][tick];
      }
      for (let at = 0; at < size * size; at++)
        information[at] -= events[band] * means[at % size] * means[Math.floor(at / size)];
    }
    for (let j = 0; j < size; j++) {
      for (let tick = 0; tick < ticks; tick++) {
        gradient[j] += (seen[tick] - fitted[tick]) * terms[j][tick];
        for (let k = 0; k < size; k++)
          information[j * size + k] += fitted[tick] * terms[j][tick] * terms[k][tick];
      }
    }
    return { value, gradient, information };
  };

  // Hundreds of shapes are tried, and their gains are wanted to two decimals only.
  const start = new Float64Array(size);
  const ridge = start.map(() => ridgePerEvent * sum(events));
  let point = pointAt(likelihood, start);
  for (let gained = size > 0 ? Infinity : 0; gained > 2e-5 * sum(events); ) {
    const step = cholesky(point.information, ridge).solve(penalisedGradient(point, ridge));
    const next = climb(likelihood, point, step, ridge) ?? point;
    gained = next.value - point.value;
    point = next;
  }
  return { coefficients: point.parameters, gain: 2 * point.value, information: point.information };
}
