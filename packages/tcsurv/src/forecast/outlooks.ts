import { Predictor, type SeasonAhead } from "@tcsurv/calibration/internal";
import { gather } from "@tcsurv/core/numerics";
import { quantile } from "@tcsurv/core/support";
import { readCases } from "../state/cases.ts";
import type { ObservedOverExpected } from "../state/observed-over-expected.ts";
import type { ModelState } from "../state/state.ts";
import { type AgedCases, type CaseOutlook, forEachCaseChances } from "./hazards.ts";
import { type RunningCases, readingOf } from "./running.ts";

/** Each running case's chances within the rising `periods`. Gives the season that lies ahead of them, if it is known. */
export function forEachOutlook(
  state: ModelState,
  running: RunningCases,
  periods: Float64Array,
  onRow: (place: number, outlook: CaseOutlook) => void,
): SeasonAhead | undefined {
  const { study, rows, ages } = running;
  const { data, subjects, blueprint } = study;
  const cases = readCases(state, study.table.select(rows), readingOf(running));
  // A history's features are as old as its latest row.
  const entry = subjects && data.entry ? gather(data.entry, rows) : cases.entry;
  const predictor = new Predictor(state);
  const { horizon } = blueprint.roles;
  const aged: AgedCases = {
    features: cases.features,
    ages: ages.map((age, i) => predictor.onCurves(age, entry?.[i])),
    entries: entry,
    limits: horizon === undefined ? undefined : ages.map((age) => Math.max(0, horizon - age)),
    season: state.season && {
      year: state.season.step * state.season.factors.length,
      factor: (i, from, to) => predictor.seasonAhead(cases, i)?.factor(from, to) ?? 1,
    },
  };
  forEachCaseChances(state.curves, observedOverExpectedIn(state), aged, periods, onRow);
  return rows.length > 0 ? predictor.seasonAhead(cases, 0) : undefined;
}

/** For a model that was saved without any: its curves as they are, with the error that its events allow. */
export function observedOverExpectedIn({
  observedOverExpected,
  curves: { times },
  record,
}: ModelState): ObservedOverExpected {
  if (observedOverExpected) return observedOverExpected();
  const ends = [...new Set([0.25, 0.5, 0.75, 0.98].map((share) => quantile(times, share)))];
  return {
    bands: ends.map((end) => ({ end, ratio: 1, variance: ends.length / record().events })),
    betweenClusters: 0,
    betweenPeriods: 0,
  };
}
