import type { Features, SavableModel, Warning } from "@tcsurv/core";
import { checkSaved, defineModel, fields, parseSaved } from "@tcsurv/core/contracts";
import { linearPredictor } from "@tcsurv/core/data";
import * as v from "valibot";
import { distributions, type Family } from "./distributions.ts";

import { type Bend, bendBy } from "./flexible.ts";

interface Estimates {
  readonly family: Family;
  readonly intercept: number;
  /** Effects on ln T, one for each feature, in the feature's own unit. */
  readonly coefficients: readonly number[];
  /** σ for the mean training row. */
  readonly scale: number;
  /** Effects on ln σ. All 0 when the spread is constant. */
  readonly spreadCoefficients: readonly number[];
  /** From `at` upwards, the effect of the feature with that index changes by `slope`. */
  readonly bends: readonly Bend[];
  /** 0 where a value was not estimated, and huge where the outcome is separated. Null with bends or a varying spread, as the estimates are then shrunk. */
  readonly standardErrors: {
    readonly intercept: number;
    readonly coefficients: readonly number[];
    readonly logScale: number;
  } | null;
  /** Of the positive times, without any penalty. */
  readonly logLikelihood: number;
  /** The share of rows with an event at time 0. */
  readonly massAtZero: number;
}

/** An accelerated failure time model: ln T = intercept + coefficientsᵀx + σ ε. */
export interface AftModel extends SavableModel, Estimates {}

interface AftState extends Estimates {
  /** False if no event had a positive time, so that the curves stay flat. */
  readonly hasEvents: boolean;
  readonly centres: readonly number[];
}

export function aftModel(state: AftState, warnings?: Warning[]): AftModel {
  const { hasEvents, centres, ...estimates } = state;
  const { survival, survivals, term } = distributions[state.family];
  const origin = centres.map(() => 0);
  const logOf = (time: number): number => (time > 0 && hasEvents ? Math.log(time) : -Infinity);
  const remainingAt = (time: number): number => (time < 0 ? 1 : 1 - state.massAtZero);
  /** A row's z, as a function of ln t. */
  const residualOf = (features: Features, row: number): ((logTime: number) => number) => {
    let location = state.intercept + linearPredictor(features, row, state.coefficients, origin);
    for (const bend of state.bends) location += bend.slope * bendBy(bend, features, row);
    const logSpread = linearPredictor(features, row, state.spreadCoefficients, centres);
    // Kept finite and positive, so that ±∞ × it is never NaN.
    const precision = Math.exp(-Math.max(-300, Math.min(300, logSpread))) / state.scale;
    return (logTime) => (logTime - location) * precision;
  };
  const scratch = { value: 0, slope: 0, curvature: 0 };
  const logSurvival = (z: number): number => {
    if (z === -Infinity) return 0;
    term(z, 0, scratch);
    return scratch.value;
  };
  return {
    ...defineModel({
      columns: centres.length,
      curves(features, times) {
        const logTimes = times.map(logOf);
        const remaining = times.map(remainingAt);
        return (row) => {
          const z = residualOf(features, row);
          return (j) => remaining[j] * survival(z(logTimes[j]));
        };
      },
      table(features, times) {
        const logTimes = times.map(logOf);
        const remaining = times.map(remainingAt);
        const table = new Float64Array(features.rows * times.length);
        for (let row = 0, at = 0; row < features.rows; row++) {
          const z = residualOf(features, row);
          for (let j = 0; j < times.length; j++) table[at++] = z(logTimes[j]);
        }
        survivals(table);
        if (state.massAtZero > 0)
          for (let i = 0; i < table.length; i++) table[i] *= remaining[i % times.length];
        return table;
      },
      curvesAfter: (features) => (row, entry) => {
        const z = residualOf(features, row);
        if (entry === 0) return (time) => remainingAt(time) * survival(z(logOf(time)));
        // In logs, since both chances may be too small to divide.
        const reached = logSurvival(z(logOf(entry)));
        return (time) => Math.exp(Math.min(0, logSurvival(z(logOf(time))) - reached)) || 0;
      },
      toJSON: () => ({ kind: "aft", ...state }),
      warnings,
    }),
    ...estimates,
  };
}

/** Rebuilds an AFT model from its toJSON(). */
export function decodeAft(json: unknown): AftModel {
  const schema = v.object({
    family: fields.oneOf("weibull", "exponential", "lognormal", "loglogistic"),
    massAtZero: v.pipe(fields.nonNegative, v.maxValue(1)),
    hasEvents: fields.flag,
    centres: fields.numbers,
    intercept: fields.finite,
    coefficients: fields.numbers,
    scale: fields.positive,
    spreadCoefficients: fields.numbers,
    bends: v.array(v.object({ feature: fields.integer(0), at: fields.finite, slope: fields.finite })),
    logLikelihood: fields.finite,
    standardErrors: v.nullable(
      v.object({ logScale: fields.finite, intercept: fields.finite, coefficients: fields.numbers }),
    ),
  });
  const state = parseSaved("AFT model", schema, json);
  checkSaved(
    [state.coefficients, state.spreadCoefficients].every(({ length }) => length === state.centres.length),
    "an AFT model lacks coefficients",
  );
  checkSaved(
    state.bends.every(({ feature }) => feature < state.centres.length),
    "an AFT model bends a feature that does not exist",
  );
  return aftModel(state);
}
