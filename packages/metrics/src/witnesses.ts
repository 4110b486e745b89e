import { type CaseData, lookupModel, percent, withAnyEvent, withPlaces } from "@tcsurv/core/support";
import { fittedWeights, withCensoringInfluence } from "./censoring-weights.ts";
import { type Statistic, standardErrorOf, weightedMean } from "./limits.ts";
import type { RiskRows } from "./risk-rows.ts";

// A row whose outcome by the horizon is known is a witness, and its weight also stands for like rows that were censored.

export type Weighting = "fitted" | "kaplanMeier";

/** In standard errors of the observed risk. Chance alone seldom moves it so far, and a bias of this size costs 95% limits three points. */
const tolerableShift = 0.5;

export const riskSeen = ({ event }: CaseData, witnesses: Float64Array): Statistic =>
  weightedMean(Float64Array.from(event), witnesses);

export const allowingForCensoring = (data: CaseData, { estimate, influence }: Statistic): Statistic => ({
  estimate,
  influence: withCensoringInfluence(withAnyEvent(data), influence),
});

/**
 * Kaplan–Meier's weights, `marginal`, are those of published validations. So unless a `weighting` is asked for, they
 * give way to the fitted ones only where the two disagree about the observed risk.
 */
export function witnessesOf(
  data: RiskRows,
  at: number,
  marginal: Float64Array,
  weighting?: Weighting,
): { witnesses: Float64Array; notes: string[] } {
  const { chanceObserved } = data;
  if (!chanceObserved || weighting === "kaplanMeier") return { witnesses: marginal, notes: [] };
  const censoring = lookupModel(Float64Array.of(at), chanceObserved);
  const fitted = fittedWeights(withPlaces(withAnyEvent(data)), censoring, chanceObserved).at(at) ?? marginal;
  const plain = allowingForCensoring(data, riskSeen(data, marginal));
  const shift = Math.abs(riskSeen(data, fitted).estimate - plain.estimate);
  if (shift <= 1e-9 + tolerableShift * standardErrorOf(data, plain.influence))
    return { witnesses: weighting === "fitted" ? fitted : marginal, notes: [] };
  return {
    witnesses: fitted,
    notes: [
      `Censoring seems to depend on the features: ignoring that, the observed risk would be ${percent(plain.estimate, 1)}. The observed risk, its ratio to the expected, the AUC and the Brier scores allow for it. The other figures do not, so trust them less.`,
    ],
  };
}
