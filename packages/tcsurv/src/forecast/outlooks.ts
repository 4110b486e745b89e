import { Predictor } from "@tcsurv/calibration/internal";
import { gather } from "@tcsurv/core/numerics";
import { quantile } from "@tcsurv/core/support";
import { readCases } from "../state/cases.ts";
import type { Experience, ModelState } from "../state/state.ts";
import { type CaseOutlook, visitChances } from "./hazards.ts";
import type { RunningCases } from "./running.ts";

/** Each running case's chances within the rising `horizons`. */
export function visitOutlooks(
  state: ModelState,
  { study, rows, ages }: RunningCases,
  horizons: Float64Array,
  visit: (place: number, outlook: CaseOutlook) => void,
): void {
  const { table, data, subjects, blueprint } = study;
  const cases = readCases(state, table.select(rows), { survived: ages, dateOrder: blueprint.dateOrder });
  // A history's features are as old as its latest row.
  const entry = subjects && data.entry ? gather(data.entry, rows) : cases.entry;
  const predictor = new Predictor(state);
  const aged = {
    features: predictor.inputsOf({ features: cases.features, entry }),
    ages: ages.map((age, i) => predictor.onCurves(age, entry?.[i])),
  };
  visitChances(state.curves, experienceIn(state).bands, aged, horizons, visit);
}

/** For a model that was saved without any: its curves as they are, with the error that its events allow. */
export function experienceIn({ experience, curves: { times }, record }: ModelState): Experience {
  if (experience) return experience;
  const ends = [...new Set([0.25, 0.5, 0.75, 0.98].map((share) => quantile(times, share)))];
  return {
    bands: ends.map((end) => ({ end, ratio: 1, variance: ends.length / record().events })),
    betweenClusters: 0,
    betweenPeriods: 0,
  };
}
