import { entrantsAt, type Hazards, type RiskSets } from "./risk-sets.ts";

/** Each row's weighted share of the gradient along the feature `x`, for a sandwich variance. Rows are in the order of `sets.data`. */
export function scoreResiduals(sets: RiskSets, hazards: Hazards, x: Float64Array): Float64Array {
  const {
    data: { event, weights },
    starts,
    eventWeights,
    departed,
    late,
  } = sets;
  const { risks, denominators, expected } = hazards;
  // At each time: the mean x of its risk set, that times the baseline hazard's jump, and what Efron's method takes off that for a tied event.
  const means = new Float64Array(starts.length - 1);
  const jumps = new Float64Array(starts.length - 1);
  const efronCorrections = new Float64Array(starts.length - 1);
  let atRisk = 0;
  for (let k = jumps.length - 1; k >= 0; k--) {
    let tied = 0;
    let events = 0;
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      atRisk += risks[row] * x[row];
      tied += event[row] * risks[row] * x[row];
      events += event[row];
    }
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      if (!event[row]) continue;
      const mean = (atRisk - departed[row] * tied) / denominators[row];
      const jump = (mean * eventWeights[row]) / denominators[row];
      means[k] += mean / events;
      jumps[k] += jump;
      efronCorrections[k] += departed[row] * jump;
    }
    if (late)
      atRisk = entrantsAt(sets, late, k)?.reduce((left, row) => left - risks[row] * x[row], atRisk) ?? 0;
  }
  const residuals = new Float64Array(x.length);
  const before = new Float64Array(jumps.length + 1);
  for (let k = 0; k < jumps.length; k++) {
    before[k + 1] = before[k] + jumps[k];
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      const gathered =
        before[k + 1] - (late ? before[late.firstSets[row]] : 0) - event[row] * efronCorrections[k];
      residuals[row] =
        weights[row] * event[row] * (x[row] - means[k]) - expected[row] * x[row] + risks[row] * gathered;
    }
  }
  return residuals;
}
