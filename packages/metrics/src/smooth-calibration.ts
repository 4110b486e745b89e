import { dot, range, sum } from "@tcsurv/core/numerics";
import { counted, distributionOf, greatest, least } from "@tcsurv/core/support";
import { type Figure, noFigure } from "./limits.ts";
import { calibrationSlopeOf, smoothRiskOf } from "./recalibration.ts";
import type { RiskRows } from "./risk-rows.ts";

interface SmoothCalibration extends Record<"ici" | "e50" | "e90", number | null> {
  readonly slope: Figure;
  readonly curve: (Figure & { predicted: number })[];
}

/** For rows that are `censoredAt` the horizon. Whatever it cannot estimate is said in `notes`. */
export function smoothCalibration(data: RiskRows, observed: number, notes: string[]): SmoothCalibration {
  const { risk, weights, event } = data;
  const none = { slope: noFigure, ici: null, e50: null, e90: null, curve: [] };
  if (!event.includes(1)) return none;
  if (least(risk) === greatest(risk)) {
    notes.push("The model gives every case the same risk, so there is no calibration slope or curve.");
    const distance = Math.abs(observed - risk[0]);
    return { ...none, ici: distance, e50: distance, e90: distance };
  }
  const uncertain = risk.filter((chance) => chance > 0 && chance < 1);
  const lowest = least(uncertain);
  const highest = greatest(uncertain);
  if (!(lowest < highest)) {
    notes.push("Nearly every risk is exactly 0 or 1, so there is no calibration slope or curve.");
    return none;
  }
  if (uncertain.length < risk.length)
    notes.push(
      `A risk of exactly 0 or 1, as in ${counted(risk.length - uncertain.length, "row")}, counts as the nearest other risk in the calibration slope and curve.`,
    );
  const logHazardOf = (chance: number): number =>
    Math.log(-Math.log1p(-Math.max(lowest, Math.min(highest, chance))));
  const logHazards = risk.map(logHazardOf);
  const slope = calibrationSlopeOf(data, logHazards);
  const smooth = smoothRiskOf(data, logHazards);
  if (!smooth || slope.estimate === null) {
    const missing = [slope.estimate === null ? "calibration slope" : [], smooth ? [] : "smooth curve or ICI"];
    notes.push(`The events are too few, or too alike in their risks, for a ${missing.flat().join(", ")}.`);
  }
  if (!smooth) return { ...none, slope };

  const distances = risk.map((chance, row) => Math.abs(smooth.at(logHazards[row]) - chance));
  const { quantile } = distributionOf(distances, weights);
  const risks = distributionOf(risk, weights);
  const percentiles = new Set(Array.from(range(99), (k) => risks.quantile((k + 1) / 100)));
  return {
    slope,
    ici: dot(distances, weights) / sum(weights),
    e50: quantile(0.5),
    e90: quantile(0.9),
    curve: [...percentiles].map((predicted) => ({ predicted, ...smooth.withLimits(logHazardOf(predicted)) })),
  };
}
