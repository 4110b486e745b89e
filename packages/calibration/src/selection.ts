import { fields } from "@tcsurv/core/contracts";
import type { Entries } from "@tcsurv/core/support";
import * as v from "valibot";
import { betaLimit, type Moments, waldLimit } from "./moments.ts";

/** What is promised of the bounds, and how it is checked. */
export interface PromiseOptions {
  /** α: the share of future cases that may fall short of their bound. @default 0.1 */
  readonly alpha?: number;
  /** β: the chance, over the data fitted on, that the conditional promise fails. @default 0.05 */
  readonly beta?: number;
  /** "conditional" holds with confidence 1 − β; "marginal" holds on average over data sets. @default "conditional" */
  readonly guarantee?: "conditional" | "marginal";
  /** The conditional guarantee's confidence limit. "wald" is the paper's, and fails in small samples. @default "beta" */
  readonly rule?: "beta" | "wald";
  /** η: no bound is later than the time at which the chance of still being observed falls to this. @default 0.05 */
  readonly censoringFloor?: number;
}

export type PromiseSettings = Required<PromiseOptions>;

export const promiseEntries: Entries<PromiseSettings> = {
  alpha: v.optional(fields.fraction, 0.1),
  beta: v.optional(fields.fraction, 0.05),
  guarantee: v.optional(fields.oneOf("conditional", "marginal"), "conditional"),
  rule: v.optional(fields.oneOf("beta", "wald"), "beta"),
  censoringFloor: v.optional(fields.fraction, 0.05),
};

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

/** Steps of 0.002 up to 1, since over-cautious curves need a τ far above α, and finer ones near 0 for a small α. */
export const tauGrid: Float64Array = Float64Array.from(
  [
    { from: 0, to: 10, step: 1 },
    { from: 10, to: 100, step: 10 },
    { from: 100, to: 1_000, step: 50 },
    { from: 1_000, to: 20_000, step: 100 },
    { from: 20_000, to: 100_000, step: 200 },
  ].flatMap(({ from, to, step }) =>
    Array.from({ length: (to - from) / step }, (_, k) => (from + k * step) / 100_000),
  ),
);

export function coverageAt(tau: number, moments: Moments, { rule, beta }: PromiseSettings): CoverageEstimate {
  const limit = tau === 0 ? 1 : (rule === "wald" ? waldLimit : betaLimit)(moments, beta);
  return { tau, estimate: moments.estimate, plugIn: moments.plugIn, limit };
}

/** Given a coverage for each τ, the index of the largest τ such that it and every smaller one reach 1 − α. */
export function lastPassing(coverages: readonly number[] | Float64Array, alpha: number): number {
  // The allowance is for rounding: exactly 90 rows covered in 100 must pass.
  const failing = coverages.findIndex((coverage) => !(coverage >= 1 - alpha - 1e-12));
  return (failing < 0 ? coverages.length : failing) - 1;
}

export function select(
  table: readonly CoverageEstimate[],
  { alpha, guarantee }: PromiseSettings,
): CoverageEstimate {
  const judged = table.map(({ estimate, limit }) => (guarantee === "marginal" ? estimate : limit));
  return table[lastPassing(judged, alpha)];
}
