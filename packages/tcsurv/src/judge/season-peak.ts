import { SeasonAhead } from "@tcsurv/calibration/internal";
import { placeInYear } from "@tcsurv/dataset/internal";
import type { ModelState } from "../state/state.ts";

/** The most by which the model's season raised the mean hazard of cases that began between two dates. */
export function seasonPeak({ season, blueprint }: ModelState, date: number, until: number): number {
  const span = until - date;
  if (!season || span >= 0.95 * season.step * season.factors.length) return 1;
  const ahead = new SeasonAhead(season, placeInYear(date, blueprint.unit));
  // More of them were at risk towards the end.
  return Math.max(1, ahead.factor(0, span), ahead.factor(span / 2, span));
}
