import { betaLimit, waldLimit } from "../variance/limits.ts";
import type { CoverageSums, Moments } from "../variance/sums.ts";
import type { Claim } from "./promise.ts";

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
export function judged({ estimate, limit }: CoverageEstimate, { guarantee }: Claim): number {
  return guarantee === "marginal" ? estimate : limit;
}

export function coverageTable(
  taus: Float64Array,
  sums: CoverageSums,
  claim: Claim,
  untilFailure = false,
): CoverageEstimate[] {
  const { rule, alpha, beta } = claim;
  const all = sums.moments();
  // ρ is too noisy to estimate where hardly a row is missed, so it is taken once, where the choice is made.
  const gap = ({ estimate }: Moments): number => Math.abs(estimate - (1 - alpha));
  const { correlation } = all.reduce((nearest, moments) => (gap(moments) < gap(nearest) ? moments : nearest));
  const limitOf = rule === "wald" ? waldLimit : betaLimit;
  const table: CoverageEstimate[] = [];
  for (const [k, { estimate, plugIn }] of all.entries()) {
    const limit = taus[k] === 0 ? 1 : limitOf({ ...all[k], correlation }, sums.design, beta);
    table.push({ tau: taus[k], estimate, plugIn, limit });
    if (untilFailure && !passes(judged(table[k], claim), alpha)) break;
  }
  return table;
}

// The allowance is for rounding: exactly 90 rows covered in 100 must pass.
const passes = (coverage: number, alpha: number): boolean => coverage >= 1 - alpha - 1e-12;

/** Given a coverage for each τ, the index of the largest τ such that it and every smaller one reach 1 − α. */
export function lastPassing(coverages: readonly number[] | Float64Array, alpha: number): number {
  const failing = coverages.findIndex((coverage) => !passes(coverage, alpha));
  return (failing < 0 ? coverages.length : failing) - 1;
}
