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

/** Σ weight × m mᵀ over the events. */
function riskSetMeanProducts(sets: RiskSets, design: Design, hazards: Hazards, pools: number): Float64Array {
  const { starts, eventWeights, departed, late } = sets;
  const { risks, denominators } = hazards;
  const { event } = sets.data;
  const { columns } = design;
  const events = sum(event);
  const poolSize = Math.max(1, Math.ceil(events / pools));
  // Each line is a weighted sum of means, and its weight.
  const weights = new Float64Array(
    poolSize > 1 ? Math.ceil(events / poolSize) : Math.min(events, 2 * starts.length),
  );
  const lines = new Float64Array(weights.length * columns);
  const atRisk = new Float64Array(columns);
  const tied = new Float64Array(columns);
  const add = (line: number, weight: number, ofAtRisk: number, ofTied: number): void => {
    weights[line] += weight;
    for (let j = 0; j < columns; j++) lines[line * columns + j] += ofAtRisk * atRisk[j] - ofTied * tied[j];
  };
  let seen = 0;
  for (let k = starts.length - 2; k >= 0; k--) {
    let first = -1;
    let count = 0;
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      design.addRow(row, risks[row], atRisk);
      if (event[row] && count++ === 0) first = row;
    }
    if (count > 1) {
      tied.fill(0);
      for (let row = first; row < starts[k + 1]; row++) if (event[row]) design.addRow(row, risks[row], tied);
    }
    if (poolSize > 1 || count < 3) {
      for (let row = first; count > 0 && row < starts[k + 1]; row++) {
        if (!event[row]) continue;
        const scale = eventWeights[row] / denominators[row];
        add(Math.floor(seen++ / poolSize), eventWeights[row], scale, scale * departed[row]);
      }
    } else {
      // The means of tied events differ only in how much of `tied` they leave out, so two lines give them all exactly.
      let total = 0;
      let gone = 0;
      let goneSquared = 0;
      for (let row = first; row < starts[k + 1]; row++) {
        if (!event[row]) continue;
        const weight = eventWeights[row] * (denominators[first] / denominators[row]) ** 2;
        total += weight;
        gone += weight * departed[row];
        goneSquared += weight * departed[row] ** 2;
      }
      const spread = goneSquared - gone ** 2 / total;
      add(seen++, total, total / denominators[first], gone / denominators[first]);
      if (spread > 0) add(seen++, spread, 0, spread / denominators[first]);
    }
    if (!late) continue;
    const entrants = entrantsAt(sets, late, k);
    if (entrants) for (const row of entrants) design.addRow(row, -risks[row], atRisk);
    else atRisk.fill(0);
  }
  const used = Math.ceil(seen / poolSize);
  for (let line = 0; line < used; line++) weights[line] = 1 / weights[line];
  return denseDesign(lines, used, columns).gram(weights);
}
