import type { CaseCurves } from "../curves/case-curves.ts";

// The martingale terms of the efficient influence function.
//
// Every promise is made of the chance that the event falls in the first x steps. For a case at risk after k steps call
// that m(k, x). With w = 1 / G, its one-step estimate m(0, x) + Σ w Δm, and the moments that the curves imply for
// that, come from two sums over the earlier steps k:
//
//     u(x) = Σ Δw(k) m(k, x)        ω(x) = Σ Δw(k) S(x) / S(k)
//
// Both are carried forward by hazards alone, and stay below w. Sums of 1 / S would give the same on paper, but where
// competing events take S near 0 they grow without limit, and their differences are all rounding.

/** How a row ended. */
export type Outcome = "censored" | "event" | "competed";

/** The martingales of one row at a time. After `read`, each question costs O(1). Index k means after k steps. */
export class Martingales {
  /** F: the event's incidence. */
  readonly incidence: Float64Array;
  /** w: what a case stands for that is still observed. */
  readonly weight: Float64Array;
  /** The second moment that the curves imply for `estimate(x)`. */
  readonly square: Float64Array;
  private readonly u: Float64Array;
  private readonly omega: Float64Array;
  /** m(run, x) and m(run + 1, x), where `run` is the number of steps that the row was seen to run through. */
  private readonly ahead: Float64Array;
  private readonly aheadOfNext: Float64Array;
  private run = 0;

  constructor(steps: number) {
    this.incidence = new Float64Array(steps + 1);
    this.weight = new Float64Array(steps + 1);
    this.square = new Float64Array(steps + 1);
    this.u = new Float64Array(steps + 1);
    this.omega = new Float64Array(steps + 1);
    this.ahead = new Float64Array(steps + 1);
    this.aheadOfNext = new Float64Array(steps + 1);
  }

  /** Takes in a row's curves, from where it is known to have lasted up to `steps` steps. */
  read(curves: CaseCurves, steps: number, run: number): void {
    const { incidence, weight, square, u, omega, ahead, aheadOfNext } = this;
    const first = curves.reached + 1;
    const observed = first > 0 ? curves.censoring(first - 1) : 1;
    incidence[first] = square[first] = u[first] = omega[first] = 0;
    weight[first] = 1;
    this.run = run;
    let atRisk = 1;
    let sinceRun = 1;
    let sinceNext = 1;
    for (let k = first; k < steps; k++) {
      const left = Math.min(atRisk, curves.eventFree(k));
      const events = Math.max(0, atRisk - left - curves.competingAt(k));
      // Once the curves leave nobody, they expect nothing more to happen.
      const hazard = atRisk > 0 ? events / atRisk : 0;
      const staying = atRisk > 0 ? left / atRisk : 1;
      atRisk = left;
      incidence[k + 1] = incidence[k] + events;
      square[k + 1] = square[k] + events * (weight[k] - 2 * u[k] - hazard * omega[k]);
      u[k + 1] = u[k] + hazard * omega[k];
      weight[k + 1] = observed / curves.censoring(k);
      omega[k + 1] = staying * omega[k] + weight[k + 1] - weight[k];
      if (k < run) continue;
      ahead[k + 1] = (k > run ? ahead[k] : 0) + sinceRun * hazard;
      aheadOfNext[k + 1] = k > run ? aheadOfNext[k] + sinceNext * hazard : 0;
      sinceRun *= staying;
      if (k > run) sinceNext *= staying;
    }
  }

  /** The row's one-step estimate that the event falls in the first x steps, leaving out the jump of one that does. */
  estimate(x: number, outcome: Outcome): number {
    const { run, u } = this;
    if (x <= run) return -u[x];
    return ((outcome === "censored" ? this.weight[run] : 0) - this.omega[run]) * this.ahead[x] - u[run];
  }

  /** What a censored row's estimate would gain by running through one more step. */
  nextStep(x: number): number {
    return x > this.run ? this.weight[this.run] * (this.aheadOfNext[x] - this.ahead[x]) : 0;
  }

  /** The second moment that the curves imply for the estimate that the event falls after x steps and within y. */
  squareBetween(x: number, y: number): number {
    return this.square[y] - this.square[x] + 2 * this.u[x] * (this.incidence[y] - this.incidence[x]);
  }
}
