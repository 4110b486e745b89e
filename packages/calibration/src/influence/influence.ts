import { countAtMost, countBelow } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { type CandidateEnds, candidateEnds, noEnd } from "../kinds/kind.ts";
import { Martingales } from "./martingale.ts";

/** How a row ended. */
const [censored, competed] = [0, 2];

export const outcomeOf = (data: CaseData, row: number): number =>
  data.competed?.[row] ? competed : data.event[row];

/** What one row says about each candidate τ. The arrays are overwritten for each row. */
export class Influence {
  /** φ = M₀ + Σ ΔM / G, whose mean is the one-step estimate of coverage. */
  readonly value: Float64Array;
  /** M₀, whose mean is the plug-in estimate. */
  readonly plugIn: Float64Array;
  /**
   * The mean and second moment of φ that the curves imply. They count the step at the lower end too, since a
   * bound that sits just before a large step is otherwise taken to have no variance.
   */
  readonly impliedMean: Float64Array;
  readonly impliedSquare: Float64Array;
  /** 1{y ≥ L} / G(L−), whose mean estimates a lower bound's coverage by inverse weighting alone. */
  readonly inverseWeighted: Float64Array;
  /** For the caller to set. */
  readonly ends: CandidateEnds;

  private readonly times: Float64Array;
  private readonly martingales: Martingales;
  /** The row's outcome, and how many steps it was seen to run through. */
  private outcome = censored;
  private stepsRun = 0;

  constructor(times: Float64Array, candidates: number) {
    this.times = times;
    this.martingales = new Martingales(times.length);
    [this.value, this.plugIn, this.impliedMean, this.impliedSquare, this.inverseWeighted] = [
      0, 1, 2, 3, 4,
    ].map(() => new Float64Array(candidates));
    this.ends = candidateEnds(candidates);
  }

  /** `outcome` is 0 for censoring, 1 for the event and 2 for a competing event. */
  compute(curves: CaseCurves, y: number, outcome: number): void {
    const { martingales, times, value, plugIn, impliedMean, impliedSquare, inverseWeighted } = this;
    const { lower, upper } = this.ends;
    let furthest = 0;
    for (let k = 0; k < lower.length; k++) furthest = Math.max(furthest, lower[k], upper[k]);
    martingales.read(curves, furthest + 1);
    this.outcome = outcome;
    // At a tied time events come first, so a row that is censored at a step has run through it.
    this.stepsRun = outcome === censored ? countAtMost(times, y) : countBelow(times, y);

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
      const from = Math.max(0, lower[k]);
      const through = lower[k] + 1;
      const isEarly = lower[k] !== noEnd && y < times[from];
      value[k] = this.clearing(from, isEarly);
      plugIn[k] = martingales.chance(from);
      impliedMean[k] = martingales.chance(through);
      impliedSquare[k] = martingales.productMoment(through, through);
      inverseWeighted[k] = isEarly ? 0 : martingales.weight(from);
      if (upper[k] === noEnd) continue;

      // A case that clears the upper end too is not covered.
      const beyond = upper[k] + 1;
      value[k] -= this.clearing(beyond, y <= times[upper[k]]) + this.partStep(beyond, y);
      plugIn[k] -= martingales.chance(beyond);
      impliedMean[k] -= martingales.chance(beyond);
      impliedSquare[k] +=
        martingales.productMoment(beyond, beyond) - 2 * martingales.productMoment(through, beyond);
    }
  }

  /**
   * What a censored row earns for the part of a step that it ran. Without it, the events within a step outweigh its
   * survivors: that is cautious at a lower end, but at an upper end it overstates coverage at any sample size.
   */
  private partStep(x: number, y: number): number {
    const { martingales, times, outcome, stepsRun } = this;
    if (outcome !== censored || stepsRun >= x) return 0;
    const start = stepsRun === 0 ? 0 : times[stepsRun - 1];
    const part = (y - start) / (times[stepsRun] - start);
    return part * (martingales.path(x, stepsRun + 1) - martingales.path(x, stepsRun));
  }

  /** φ for clearing x. An event in time to matter makes M jump to 0, and a competing one to 1. */
  private clearing(x: number, isInTime: boolean): number {
    const { martingales, outcome, stepsRun } = this;
    const path = martingales.path(x, stepsRun);
    if (outcome === censored || !isInTime) return path;
    return (
      path + (Number(outcome === competed) - martingales.running(x, stepsRun)) * martingales.weight(stepsRun)
    );
  }
}
