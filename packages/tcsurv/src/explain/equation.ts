import type { AftModel } from "@tcsurv/aft";
import { Predictor } from "@tcsurv/calibration/internal";
import { normalTail, sum } from "@tcsurv/core/numerics";
import { withoutNoise } from "@tcsurv/core/support";
import { termsOf } from "@tcsurv/dataset/internal";
import { roundTimes } from "@tcsurv/describe/internal";
import type { RiskEquation } from "@tcsurv/report";
import type { ModelState } from "../state/state.ts";
import { coefficientsOf } from "./coefficients.ts";
import { inputsOf, risksOf, typicalCase } from "./variations.ts";

type Baseline = RiskEquation["baseline"];
type RiskOf = (features: Float64Array, time: number, entry?: number) => number;

/**
 * The survival curve as a formula, centred on the typical case, with a Cox model's baseline at `times`. Undefined unless
 * it is one regression, and the formula gives the model's own risks: bends, a varying spread or a competing curve rule that out.
 */
export function equationOf(state: ModelState, times?: readonly number[]): RiskEquation | undefined {
  const { curves, encoding, entries } = state;
  const [lone, ...others] = curves.survival.learners.flatMap(({ model }) => model ?? []);
  const regression = regressionIn(lone);
  if (others.length > 0 || curves.competing || !regression) return undefined;

  const centres = typicalCase({ encoding }).features;
  const { trend } = state.record();
  const coefficients = [
    ...coefficientsOf(state),
    ...(trend ? [{ column: trend.column, level: undefined, estimate: Math.log(trend.ratio) }] : []),
  ];
  const nameOf = ({ column, level }: { column: string; level?: string }): string =>
    JSON.stringify([column, level]);
  const estimates = new Map(coefficients.map((term) => [nameOf(term), term.estimate]));
  const terms = termsOf(encoding).map(({ column, level }, j) => ({
    column,
    ...(level !== undefined && { level }),
    estimate: estimates.get(nameOf({ column, level })) ?? 0,
    centre: centres[j],
  }));

  const predictor = new Predictor(state);
  const riskOf: RiskOf = (features, time, entry = 0) =>
    risksOf(predictor, time, 1, () => ({ features }), { entry: entries && entry })[0];
  const baselineAt = (some: readonly number[]): Baseline => {
    const { family, intercept = 0, scale = 1, massAtZero = 0 } = regression;
    if (!family)
      return { family: "cox", times: some, hazards: some.map((time) => -Math.log1p(-riskOf(centres, time))) };
    const location = intercept + sum(terms.map(({ estimate, centre }) => estimate * centre));
    return { family, location, scale, massAtZero, delay: state.isReadAsFound ? (state.checkGap ?? 0) : 0 };
  };
  const usual = usualTimes(state);
  const equation = { terms, baseline: baselineAt(usual) };
  if (!givesOwnRisks(equation, state, usual, riskOf)) return undefined;
  return {
    terms: terms.filter(({ estimate }) => estimate !== 0),
    baseline: times ? baselineAt(times) : equation.baseline,
  };
}

/** The model with coefficients, inside any that wrap it. */
function regressionIn(model: object): Partial<AftModel> | undefined {
  if ("model" in model && model.model instanceof Object) return regressionIn(model.model);
  const { coefficients, family } = model as Partial<AftModel>;
  return coefficients && (!family || family in tails) ? model : undefined;
}

/** A few round ones, and the end of follow-up. */
function usualTimes({ curves: { times }, entries }: ModelState): number[] {
  const last = withoutNoise(entries?.lastExit ?? times[times.length - 1]);
  const round = roundTimes({ time: Float64Array.of(last), entry: Float64Array.of(entries?.earliest ?? 0) });
  return [...new Set([...round, last])];
}

const extremeValueTail = (z: number): number => Math.exp(-Math.exp(z));
const tails = {
  weibull: extremeValueTail,
  exponential: extremeValueTail,
  lognormal: normalTail,
  loglogistic: (z: number): number => 1 / (1 + Math.exp(z)),
};

/** Works the formula as a reader would, for cases that differ from the typical one in every feature, with and without an entry. */
function givesOwnRisks(
  { terms, baseline }: RiskEquation,
  state: ModelState,
  times: readonly number[],
  riskOf: RiskOf,
): boolean {
  const survivalOf = (features: Float64Array, k: number): number => {
    const score = sum(terms.map(({ estimate, centre }, j) => estimate * (features[j] - centre)));
    if (baseline.family === "cox") return Math.exp(-baseline.hazards[k] * Math.exp(score));
    const { family, location, scale, massAtZero, delay } = baseline;
    if (times[k] < delay) return 1;
    return (1 - massAtZero) * tails[family]((Math.log(times[k] - delay) - location - score) / scale);
  };
  const agrees = (risk: number, survival: number): boolean => Math.abs(1 - survival - risk) < 1e-7;
  if (baseline.family === "cox" && !baseline.hazards.every(Number.isFinite)) return false;
  return probesOf(state).every((features) =>
    times.every((time, k) => {
      if (!agrees(riskOf(features, time), survivalOf(features, k))) return false;
      const atEntry = survivalOf(features, 0);
      if (!state.entries || k === 0 || atEntry < 1e-100) return true;
      return agrees(riskOf(features, time, times[0]), survivalOf(features, k) / atEntry);
    }),
  );
}

/** Cases that lie a little or much of the way from the typical one to either end of every feature's range. */
function probesOf({ encoding }: ModelState): Float64Array[] {
  const centres = typicalCase({ encoding }).features;
  return (["min", "max"] as const).flatMap((side) => {
    const ends = centres.map(() => 1);
    for (const { column, start } of inputsOf({ encoding }))
      if (column && column.kind !== "category") ends[start] = column[side];
    return [0.1, 1].map((share) => centres.map((centre, j) => centre + share * (ends[j] - centre)));
  });
}
