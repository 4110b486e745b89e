import { countAtMost, countBelow } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { type CandidateEnds, candidateEnds, noEnd } from "../kinds/kind.ts";
import { Martingales, type Outcome } from "./martingale.ts";

export function outcomeOf({ event, competed }: CaseData, row: number): Outcome {
  return event[row] ? "event" : competed?.[row] ? "competed" : "censored";
}

/**
 * The efficient influence function of coverage, uncentred, for one row and each candidate τ. The arrays are
 * overwritten for each row.
 */
export class Influence {
  /** φ = M₀ + Σ ΔM / G, whose mean is the one-step (augmented IPCW) estimate of coverage. */
  readonly value: Float64Array;
  /** M₀, whose mean is the plug-in estimate. */
  readonly plugIn: Float64Array;
  /**
   * The mean and second moment of φ that the curves imply. They count the step at the lower end too, since a
   * bound that sits just before a large step is otherwise taken to have no variance.
   */
  readonly impliedMean: Float64Array;
  readonly impliedSquare: Float64Array;
  /**
   * 1{y ≥ L} / G(L−), whose mean estimates a lower bound's coverage by inverse probability of censoring weighting
   * (IPCW) alone.
   */
  readonly inverseWeighted: Float64Array;
  /** For the caller to set. */
  readonly ends: CandidateEnds;

  private readonly times: Float64Array;
  private readonly martingales: Martingales;

  constructor(times: Float64Array, candidates: number) {
    this.times = times;
    this.martingales = new Martingales(times.length);
    this.value = new Float64Array(candidates);
    this.plugIn = new Float64Array(candidates);
    this.impliedMean = new Float64Array(candidates);
    this.impliedSquare = new Float64Array(candidates);
    this.inverseWeighted = new Float64Array(candidates);
    this.ends = candidateEnds(candidates);
  }

  compute(curves: CaseCurves, y: number, outcome: Outcome): void {
    const { martingales, times, value, plugIn, impliedMean, impliedSquare, inverseWeighted } = this;
    const { incidence, weight, square } = martingales;
    const { lower, upper } = this.ends;
    const first = curves.reached + 1;
    let furthest = noEnd;
    for (let k = 0; k < lower.length; k++) furthest = Math.max(furthest, lower[k], upper[k]);
    // At a tied time events come first, so a row that is censored at a step has run through it.
    const run = outcome === "censored" ? countAtMost(times, y) : countBelow(times, y);
    martingales.read(curves, furthest + 1, run);
    // Whole steps alone let the events within a step outweigh its survivors. That is cautious at a lower end, but at
    // an upper end it overstates coverage at any sample size, so there a censored row earns the part that it ran.
    const start = run > 0 ? times[run - 1] : 0;
    const part = outcome === "censored" && run < times.length ? (y - start) / (times[run] - start) : 0;

    for (let k = 0; k < lower.length; k++) {
      // Neighbouring τ often share their ends.
      if (k > 0 && lower[k] === lower[k - 1] && upper[k] === upper[k - 1]) {
        value[k] = value[k - 1];
        plugIn[k] = plugIn[k - 1];
        impliedMean[k] = impliedMean[k - 1];
        impliedSquare[k] = impliedSquare[k - 1];
        inverseWeighted[k] = inverseWeighted[k - 1];
        continue;
      }
      const from = Math.max(first, lower[k]);
      const through = Math.max(first, lower[k] + 1);
      const isEarly = lower[k] !== noEnd && y < times[from];
      const early = martingales.estimate(from, outcome) + (isEarly && outcome === "event" ? weight[run] : 0);
      inverseWeighted[k] = isEarly ? 0 : weight[from];
      if (upper[k] === noEnd) {
        value[k] = 1 - early;
        plugIn[k] = 1 - incidence[from];
        impliedMean[k] = 1 - incidence[through];
        impliedSquare[k] = 1 - 2 * incidence[through] + square[through];
        continue;
      }
      const to = upper[k] + 1;
      const jump = outcome === "event" && run < to ? weight[run] : 0;
      value[k] = martingales.estimate(to, outcome) + part * martingales.nextStep(to) + jump - early;
      plugIn[k] = incidence[to] - incidence[from];
      impliedMean[k] = incidence[to] - incidence[through];
      impliedSquare[k] = martingales.squareBetween(through, to);
    }
  }
}
