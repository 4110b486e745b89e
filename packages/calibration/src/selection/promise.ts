import { fields } from "@tcsurv/core/contracts";
import type { Entries } from "@tcsurv/core/support";
import * as v from "valibot";

/** The coverage guarantee: what is promised of the bounds, and how they are calibrated to keep it. */
export interface PromiseOptions {
  /** α, the miscoverage rate: the share of future cases that may fall short of their bound. @default 0.1 */
  readonly alpha?: number;
  /** β: the chance, over the data fitted on, that the conditional promise fails. @default 0.05 */
  readonly beta?: number;
  /**
   * "conditional" is training-conditional (PAC) coverage, which holds with confidence 1 − β; "marginal" holds on
   * average over data sets.
   * @default "conditional"
   */
  readonly guarantee?: "conditional" | "marginal";
  /** The conditional guarantee's confidence limit. "wald" is the paper's, and fails in small samples. @default "beta" */
  readonly rule?: "beta" | "wald";
  /**
   * η, which ensures positivity: no bound is later than the time at which the chance of still being observed falls
   * to this. With cross-fitting on under 400 rows, the default is 20 ÷ rows.
   * @default 0.05
   */
  readonly censoringFloor?: number;
  /**
   * No bound is later than where the case's own curve gives it this risk. By default 2α, but not past the median unless α is.
   * A larger one also lets the highest-risk cases use the slack of those whose bounds are held down, and 1 lifts the cap.
   */
  readonly maxTau?: number;
  /**
   * Γ, for informative censoring: make the promise even if a case that drops out has, from then on, this many times
   * the hazard of like cases that stay.
   * @default 1
   */
  readonly dropoutHazard?: number;
}

export type PromiseSettings = Required<
  Pick<PromiseOptions, "alpha" | "beta" | "guarantee" | "rule" | "censoringFloor">
> &
  PromiseOptions;

export const promiseEntries: Entries<PromiseSettings> = {
  alpha: v.optional(fields.fraction, 0.1),
  beta: v.optional(fields.fraction, 0.05),
  guarantee: v.optional(fields.oneOf("conditional", "marginal"), "conditional"),
  rule: v.optional(fields.oneOf("beta", "wald"), "beta"),
  censoringFloor: v.optional(fields.fraction, 0.05),
  maxTau: v.optional(v.pipe(fields.positive, v.maxValue(1, "above 0, and at most 1"))),
  dropoutHazard: v.optional(v.pipe(fields.finite, v.minValue(1, "1 or more"))),
};

/** The promise itself, without the floor, which differs with the cases that it is made for. */
export type Claim = Omit<PromiseSettings, "censoringFloor">;

/** Where events are rare every τ passes, and without a cap the highest-risk cases would take all the misses that are allowed. */
export function maxTauOf({ alpha, maxTau }: Claim): number {
  return maxTau ?? Math.max(alpha, Math.min(2 * alpha, 0.5));
}

/** The fewest independent rows that can support the promise, even if every one is covered. */
export function rowsNeeded({ alpha, beta, guarantee }: Claim): number {
  return Math.ceil(guarantee === "marginal" ? 1 / alpha - 1 : Math.log(beta) / Math.log1p(-alpha));
}

/** No cap on rows is set below this: about 1,000 for the default promise, and more for a stricter one. */
export function ampleRows(claim: Claim): number {
  return 35 * rowsNeeded(claim);
}
