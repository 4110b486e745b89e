import { stepReader } from "@tcsurv/core/contracts";
import { type CaseData, justBefore, productLimit, subsample, withAnyEvent } from "@tcsurv/core/support";
import { type CandidateEnds, noEnd } from "../kinds/kind.ts";
import type { Population } from "./populations.ts";

// With cross-fitting, the bounds come from a refit, which is not the fits that were checked. Under ties it can move
// every bound up a step that no fold took. So its bounds may be no bolder overall than the checked ones.

/** Adds a row's part to each τ's total. */
export type MiscoverageAdder = (totals: Float64Array, ends: CandidateEnds, weight: number) => void;

/** How bold a row's candidates are, whatever its own curve says: the share of all cases that end outside each. */
export function marginalMiscoverage(data: CaseData, times: Float64Array): MiscoverageAdder {
  const marginal = productLimit(withAnyEvent(data));
  const reaching = stepReader(
    marginal,
    1,
    times.map((time) => (time > 0 ? justBefore(time) : -1)),
  );
  const passing = stepReader(marginal, 1, times);
  return (totals, { lower, upper }, weight) => {
    for (let k = 0; k < totals.length; k++) {
      if (lower[k] !== noEnd) totals[k] += weight * (1 - reaching[lower[k]]);
      if (upper[k] !== noEnd) totals[k] += weight * passing[upper[k]];
    }
  };
}

/** The two fits are compared row by row, so a sample of this many settles it. */
const mostCompared = 500;

/** Some of a population's rows, with their weights. Populations that overlap choose much the same ones. */
export function comparedRows({ rows, design }: Population): Map<number, number> {
  const isCompared = new Set(subsample({}, rows, mostCompared, "compared").rows);
  return new Map(
    [...rows].flatMap((row, place) => (isCompared.has(row) ? [[row, design.sampling.weights[place]]] : [])),
  );
}
