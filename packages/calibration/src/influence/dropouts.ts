import { countAtMost, countBelow } from "@tcsurv/core/numerics";
import { type CaseData, productLimit } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { type CandidateEnds, noEnd } from "../kinds/kind.ts";
import { outcomeOf } from "./influence.ts";

// A sensitivity analysis for informative censoring. The curves are those of the cases that stay. If a dropout's
// hazard is Γ times theirs from the moment that it leaves, its chance of being covered is less than they say, and
// coverage is less by the mean of those losses.

/** No dropout stands for more than twenty. */
const leastFollowed = 0.05;

/**
 * How many dropouts a row stands for, among the cases still observed at the time `from`: 0 if it is none. It stands for
 * those too that would have left just then, had the study not ended for them first.
 */
export function dropoutWeights(data: CaseData): (row: number, from: number) => number {
  const { time, weights, droppedOut } = data;
  const isCensored = (row: number): boolean => outcomeOf(data, row) === "censored";
  const isDropout = (row: number): boolean => isCensored(row) && Boolean(droppedOut?.[row]);
  const event = data.event.map((_, row) => Number(isCensored(row) && !isDropout(row)));
  const { times, values } = productLimit({ time, event, weights });
  return (row, from) => {
    if (!isDropout(row)) return 0;
    const atStart = from > 0 ? (values[countAtMost(times, from) - 1] ?? 1) : 1;
    const atLeaving = values[countBelow(times, time[row]) - 1] ?? 1;
    return 1 / Math.max(leastFollowed, atLeaving / atStart);
  };
}

/** What one dropout takes from the coverage of each candidate, under each of some hazard ratios Γ. The arrays are overwritten for each row. */
export class DropoutLosses {
  /** For each of the `hazards`. Under an infinite one, a dropout is missed unless it is already known to be covered. */
  readonly losses: readonly Float64Array[];
  private readonly hazards: readonly number[];
  /** The chance that the event falls in the first x steps, if the dropout fares like the others, and under one Γ. */
  private readonly alike: Float64Array;
  private readonly worse: Float64Array;

  constructor(hazards: readonly number[], steps: number, candidates: number) {
    this.hazards = hazards;
    this.losses = hazards.map(() => new Float64Array(candidates));
    this.alike = new Float64Array(steps + 1);
    this.worse = new Float64Array(steps + 1);
  }

  /** For a row that left after running through `run` steps. False, with nothing written, if that is past every end. */
  compute(curves: CaseCurves, { lower, upper }: CandidateEnds, run: number, weight: number): boolean {
    let steps = 0;
    for (let k = 0; k < lower.length; k++) steps = Math.max(steps, lower[k], upper[k] + 1);
    if (steps <= run) return false;
    const covered = (incidence: Float64Array, k: number): number =>
      (upper[k] === noEnd ? 1 : incidence[upper[k] + 1]) - incidence[Math.max(0, lower[k])];
    incidenceAfter(curves, run, steps, 1, this.alike);
    for (const [g, hazard] of this.hazards.entries()) {
      const isWorst = hazard === Infinity;
      if (!isWorst) incidenceAfter(curves, run, steps, hazard, this.worse);
      const losses = this.losses[g];
      for (let k = 0; k < lower.length; k++) {
        const isOpen = lower[k] > run || upper[k] >= run;
        // A higher hazard can bring the event in under an upper end. The promise is for either hazard, so that earns nothing.
        const loss = isOpen ? covered(this.alike, k) - (isWorst ? 0 : covered(this.worse, k)) : 0;
        losses[k] = weight * Math.max(0, loss);
      }
    }
    return true;
  }
}

/** The event's incidence after `run` steps, with its own hazard multiplied by `ratio` and any competing one as it is. */
function incidenceAfter(
  curves: CaseCurves,
  run: number,
  steps: number,
  ratio: number,
  out: Float64Array,
): void {
  out.fill(0, 0, run + 1);
  let before = run > curves.reached + 1 ? curves.eventFree(run - 1) : 1;
  let atRisk = 1;
  for (let k = run; k < steps; k++) {
    const left = Math.min(before, curves.eventFree(k));
    const outlasting = Math.min(before, left + curves.competingAt(k));
    const escapes = before > 0 ? (outlasting / before) ** ratio : 1;
    out[k + 1] = out[k] + atRisk * (1 - escapes);
    atRisk *= outlasting > 0 ? (escapes * left) / outlasting : 0;
    before = left;
  }
}
