import { type Family, lastStepOf, noEnd, sparedAt } from "./family.ts";
import { lowerBounds } from "./lower-bound.ts";

/** Covered means L_τ ≤ T ≤ U_τ, with half of τ beyond each end. There is no U where follow-up does not reach it. */
export function intervals(censoringFloor: number): Family {
  const lowerEnds = lowerBounds(censoringFloor, 0.5);
  return (curves, taus, ends) => {
    lowerEnds(curves, taus, ends);
    const lastStep = lastStepOf(curves, censoringFloor);
    for (let k = taus.length - 1, step = 0; k >= 0; k--) {
      while (step <= lastStep && sparedAt(curves, step) > taus[k] / 2) step++;
      ends.upper[k] = taus[k] === 0 || step > lastStep ? noEnd : step;
    }
  };
}
