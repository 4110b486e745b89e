import type { Learner, LearnerOptions } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import * as v from "valibot";
import type { Family } from "./distributions.ts";
import { fitAft } from "./fit.ts";
import type { AftModel } from "./model.ts";

/** The options of `exponential`, whose spread is fixed. */
export interface ExponentialOptions extends LearnerOptions {
  /** Subtracts ridge / 2 × Σ(β/σ)², for standardised features, from the log-likelihood. @default 0 */
  readonly ridge?: number;
  /**
   * For times that are recorded in steps of this length, such as whole months. An event is then fitted at the middle
   * of the step that it ends, without which the curves are half a step late. @default 0
   */
  readonly timeStep?: number;
}

/** The options of `weibull`, `lognormal` and `loglogistic`. */
export interface AftOptions extends ExponentialOptions {
  /**
   * With "features", ln σ is linear in the features too, and every effect is shrunk as far as the
   * evidence calls for. "constant" is plain maximum likelihood. @default "constant"
   */
  readonly spread?: "constant" | "features";
  /** Quantiles at which the effect of each feature with more than five values may change slope, shrunk likewise. @default 0 */
  readonly bends?: number;
}

const ridge = v.optional(fields.nonNegative, 0);
const timeStep = v.optional(fields.nonNegative, 0);

function aft(
  factory: (options: AftOptions) => Learner<AftModel>,
  family: Family,
  options: AftOptions,
): Learner<AftModel> {
  return defineLearner({
    kind: family,
    factory,
    options,
    schema: {
      ridge,
      timeStep,
      spread: v.optional(fields.oneOf("constant", "features"), "constant"),
      bends: v.optional(fields.integer(0), 0),
    },
    respectsEntry: true,
    fit: (data, { settings }) => fitAft(family, data, settings),
  });
}

/** Weibull regression: the hazard rises or falls as a power of time. */
export function weibull(options: AftOptions = {}): Learner<AftModel> {
  return aft(weibull, "weibull", options);
}

/** Log-normal regression: ln T is normal. */
export function lognormal(options: AftOptions = {}): Learner<AftModel> {
  return aft(lognormal, "lognormal", options);
}

/** Log-logistic regression: proportional odds, with heavier tails than the log-normal. */
export function loglogistic(options: AftOptions = {}): Learner<AftModel> {
  return aft(loglogistic, "loglogistic", options);
}

/** Exponential regression: each row has a constant hazard. */
export function exponential(options: ExponentialOptions = {}): Learner<AftModel> {
  return defineLearner({
    kind: "exponential",
    factory: exponential,
    options,
    schema: { ridge, timeStep },
    respectsEntry: true,
    fit: (data, { settings }) => fitAft("exponential", data, { ...settings, spread: "constant", bends: 0 }),
  });
}
