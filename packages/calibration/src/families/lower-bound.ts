import { type Family, lastStepOf, noEnd, sparedAt } from "./family.ts";

/**
 * Covered means no event before L_τ, the time by which `tailShare` × τ of the row's curve has gone. One pass along
 * the curve serves every τ, since the bound only moves later.
 */
export function lowerBounds(censoringFloor: number, tailShare = 1): Family {
  return (curves, taus, { lower }) => {
    const lastStep = lastStepOf(curves, censoringFloor);
    for (let k = 0, step = 0; k < taus.length; k++) {
      while (step < lastStep && sparedAt(curves, step) > 1 - tailShare * taus[k]) step++;
      lower[k] = taus[k] === 0 ? noEnd : step;
    }
  };
}
