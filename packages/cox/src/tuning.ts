import { type SurvivalData, selectRows } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { lassoSolver } from "./lasso.ts";
import { hazardsAt, type RiskSets, riskSets } from "./risk-sets.ts";

export const tuningTolerance = 1e-6;
/** The path is left once this many smaller penalties have failed to improve on the best. */
const patience = 6;

/** The step of the path with the best cross-validated partial likelihood (Verweij and van Houwelingen). */
export function crossValidatedStep(
  data: SurvivalData,
  penalties: number[],
  folds: Int32Array,
  lassoShare = 1,
): number {
  const whole = riskSets(data, "breslow");
  const parts = [...new Set(folds)].map((fold) => {
    const training = selectRows(
      data,
      range(folds.length).filter((row) => folds[row] !== fold),
    );
    return { sets: riskSets(training, "breslow"), lasso: lassoSolver(training, tuningTolerance, lassoShare) };
  });
  let best = { step: 0, score: -Infinity };
  for (let step = 0; step < penalties.length && step <= best.step + patience; step++) {
    let score = 0;
    for (const { sets, lasso } of parts) {
      const coefficients = lasso.solve(penalties[step]);
      score += logLikelihood(whole, coefficients) - logLikelihood(sets, coefficients);
    }
    if (score > best.score) best = { step, score };
  }
  return best.step;
}

function logLikelihood(sets: RiskSets, coefficients: number[]): number {
  const { values, rows, columns } = sets.data.features;
  const used = range(columns).filter((j) => coefficients[j] !== 0);
  const predictor = new Float64Array(rows);
  for (let row = 0; row < rows; row++)
    for (let k = 0; k < used.length; k++)
      predictor[row] += coefficients[used[k]] * values[row * columns + used[k]];
  return hazardsAt(sets, predictor).logLikelihood;
}
