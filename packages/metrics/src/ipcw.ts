import { type CaseData, lookupModel, percent, withAnyEvent, withPlaces } from "@tcsurv/core/support";
import { fittedWeights, withCensoringInfluence } from "./censoring-weights.ts";
import { type Statistic, standardErrorOf, weightedMean } from "./limits.ts";
import type { RiskRows } from "./risk-rows.ts";

// Inverse probability of censoring weighting (IPCW). A row whose outcome by the horizon is known also stands for like
// rows that were censored.

export type Weighting = "fitted" | "kaplanMeier";

/** In standard errors of the observed risk. Chance alone seldom moves it so far, and a bias of this size costs 95% limits three points. */
const tolerableShift = 0.5;

export const observedRisk = ({ event }: CaseData, ipcw: Float64Array): Statistic =>
  weightedMean(Float64Array.from(event), ipcw);

export const allowingForCensoring = (data: CaseData, { estimate, influence }: Statistic): Statistic => ({
  estimate,
  influence: withCensoringInfluence(withAnyEvent(data), influence),
});

/**
 * Kaplan–Meier's weights, `marginal`, are those of published validations. So unless a `weighting` is asked for, they
 * give way to the fitted ones only where the two disagree about the observed risk.
 */
export function ipcwOf(
  data: RiskRows,
  at: number,
  marginal: Float64Array,
  weighting?: Weighting,
): { ipcw: Float64Array; notes: string[] } {
  const { chanceObserved } = data;
  if (!chanceObserved || weighting === "kaplanMeier") return { ipcw: marginal, notes: [] };
  const censoring = lookupModel(Float64Array.of(at), chanceObserved);
  const fitted = fittedWeights(withPlaces(withAnyEvent(data)), censoring, chanceObserved).at(at) ?? marginal;
  const plain = allowingForCensoring(data, observedRisk(data, marginal));
  const shift = Math.abs(observedRisk(data, fitted).estimate - plain.estimate);
  if (shift <= 1e-9 + tolerableShift * standardErrorOf(data, plain.influence))
    return { ipcw: weighting === "fitted" ? fitted : marginal, notes: [] };
  return {
    ipcw: fitted,
    notes: [
      `Censoring seems to depend on the features: ignoring that, the observed risk would be ${percent(plain.estimate, 1)}. The observed risk, its ratio to the expected, the AUC and the Brier scores allow for it. The other figures do not, so trust them less.`,
    ],
  };
}
