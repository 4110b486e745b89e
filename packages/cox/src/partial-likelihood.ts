import { type Design, denseDesign, type Likelihood, sum } from "@tcsurv/core/numerics";
import { entrantsAt, type Hazards, hazardsAt, martingaleResiduals, type RiskSets } from "./risk-sets.ts";

/**
 * Cox's log partial likelihood for a design whose rows are in the order of `sets.data`.
 *
 * The information is Xᵀ diag(expected) X less the sum over events of m mᵀ, where m is the mean row of
 * the event's risk set. With `pools`, neighbouring events share one m. That overstates the
 * information slightly, which is safe for Newton's method; the value and gradient stay exact.
 */
export function partialLikelihood(sets: RiskSets, design: Design, pools: number = Infinity): Likelihood {
  return (coefficients, slopeOnly) => {
    const hazards = hazardsAt(sets, design.multiply(coefficients));
    const information = slopeOnly ? new Float64Array(0) : design.gram(hazards.expected);
    const meanProducts = slopeOnly ? information : riskSetMeanProducts(sets, design, hazards, pools);
    for (let i = 0; i < information.length; i++) information[i] -= meanProducts[i];
    return {
      value: hazards.logLikelihood,
      gradient: design.project(martingaleResiduals(sets, hazards)),
      information,
    };
  };
}

function riskSetMeanProducts(
  sets: RiskSets,
  design: Design,
  { risks, denominators }: Hazards,
  pools: number,
): Float64Array {
  const { starts, eventWeights, departed, late } = sets;
  const { event } = sets.data;
  const { columns } = design;
  const events = sum(event);
  const poolSize = Math.max(1, Math.ceil(events / pools));
  const poolWeights = new Float64Array(Math.ceil(events / poolSize));
  const weightedMeans = new Float64Array(poolWeights.length * columns);
  const atRisk = new Float64Array(columns);
  const tied = new Float64Array(columns);
  let seen = 0;
  for (let k = starts.length - 2; k >= 0; k--) {
    const isTied = starts[k + 1] - starts[k] > 1;
    if (isTied) tied.fill(0);
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      design.addRow(row, risks[row], atRisk);
      if (isTied && event[row]) design.addRow(row, risks[row], tied);
    }
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      if (!event[row]) continue;
      const pool = Math.floor(seen++ / poolSize);
      const scale = eventWeights[row] / denominators[row];
      const gone = departed[row];
      poolWeights[pool] += eventWeights[row];
      for (let j = 0; j < columns; j++)
        weightedMeans[pool * columns + j] += scale * (atRisk[j] - gone * tied[j]);
    }
    if (!late) continue;
    const entrants = entrantsAt(sets, late, k);
    if (entrants) for (const row of entrants) design.addRow(row, -risks[row], atRisk);
    else atRisk.fill(0);
  }
  return denseDesign(weightedMeans, poolWeights.length, columns).gram(
    poolWeights.map((weight) => 1 / weight),
  );
}
