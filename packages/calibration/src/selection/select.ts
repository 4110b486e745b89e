import { firstAtOrBelow } from "@tcsurv/core/support";
import type { SamplingDesign } from "../variance/design.ts";
import {
  betaLimit,
  degreesOfFreedomFactor,
  effectiveSize,
  lowerLimit,
  waldLimit,
} from "../variance/limits.ts";
import type { Moments } from "../variance/sums.ts";
import type { Claim } from "./promise.ts";

/** How many cases the bounds at one τ are estimated to cover. */
export interface CoverageEstimate {
  /** τ: the bound is the time by which this share of a row's survival curve has gone. */
  readonly tau: number;
  /** ψ̂: the one-step estimate of coverage. Being unbiased, it can stray above 1. */
  readonly estimate: number;
  /** What the survival curves alone would claim. */
  readonly plugIn: number;
  /** The lower confidence limit of the coverage, at 1 − β. */
  readonly limit: number;
}

/** The coverage that the promise is judged by. */
export function decidingCoverage({ estimate, limit }: CoverageEstimate, { guarantee }: Claim): number {
  return guarantee === "marginal" ? estimate : limit;
}

/** The coverage of each candidate. A limit is costly, and is worked out only when it is asked for. */
export class Coverages {
  private readonly taus: Float64Array;
  private readonly moments: Moments[];
  private readonly design: SamplingDesign;
  private readonly claim: Claim;

  constructor(
    taus: Float64Array,
    all: readonly Moments[],
    design: SamplingDesign,
    { alpha, beta, guarantee, rule }: Claim,
  ) {
    // ρ is too noisy to estimate where hardly a row is missed, so it is taken once, where the choice is made.
    const gap = ({ estimate }: Moments): number => Math.abs(estimate - (1 - alpha));
    const { correlation } = all.reduce((nearest, moments) =>
      gap(moments) < gap(nearest) ? moments : nearest,
    );
    this.taus = taus;
    this.moments = all.map((moments) => ({ ...moments, correlation }));
    this.design = design;
    this.claim = { alpha, beta, guarantee, rule };
  }

  at(k: number): CoverageEstimate {
    const { taus, moments, design, claim } = this;
    const limit =
      taus[k] === 0 ? 1 : (claim.rule === "wald" ? waldLimit : betaLimit)(moments[k], design, claim.beta);
    return { tau: taus[k], estimate: moments[k].estimate, plugIn: moments[k].plugIn, limit };
  }

  table(): CoverageEstimate[] {
    return this.moments.map((_, k) => this.at(k));
  }

  /** The index of the largest τ such that it and every smaller one pass. */
  chosen(): number {
    const { moments, claim } = this;
    if (claim.guarantee === "marginal")
      return lastPassing(
        moments.map(({ estimate }) => estimate),
        claim.alpha,
      );
    let k = this.surelyPassing();
    while (k < moments.length && passes(this.at(k).limit, claim.alpha)) k++;
    return k - 1;
  }

  /** The beta limit rises with the estimate and with the size, so the least of each vouches for a run of candidates. */
  private surelyPassing(): number {
    const {
      moments,
      design,
      claim: { rule, alpha, beta },
    } = this;
    if (rule === "wald" || beta >= 0.5) return 0;
    const freedom = degreesOfFreedomFactor(design, beta);
    const shares = [1];
    const sizes = [Infinity];
    for (let k = 1; k < moments.length; k++) {
      shares[k] = Math.min(shares[k - 1], moments[k].estimate);
      sizes[k] = Math.min(sizes[k - 1], effectiveSize(moments[k], design, beta, freedom));
    }
    const limitUpTo = (k: number): number => (k === 0 ? 1 : lowerLimit(shares[k], sizes[k], beta));
    return firstAtOrBelow(limitUpTo, moments.length, 1 - alpha);
  }
}

// The allowance is for rounding: exactly 90 rows covered in 100 must pass.
export const passes = (coverage: number, alpha: number): boolean => coverage >= 1 - alpha - 1e-12;

/** Given a coverage for each τ, the index of the largest τ such that it and every smaller one reach 1 − α. */
export function lastPassing(coverages: readonly number[] | Float64Array, alpha: number): number {
  const failing = coverages.findIndex((coverage) => !passes(coverage, alpha));
  return (failing < 0 ? coverages.length : failing) - 1;
}
