import { caseCurvesOf, type NewCases, Predictor } from "@tcsurv/calibration/internal";
import { forCensoring } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { countAtMost, gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, productLimit, withAnyEvent, withoutNoise } from "@tcsurv/core/support";
import type { BacktestCoverage } from "@tcsurv/report";
import type { ModelState } from "../state/state.ts";
import { coverageEstimatorOf } from "./coverage-estimator.ts";

/** Null if none of the cases is in. */
export type CoverageAmong = (isIn: (row: number) => boolean) => BacktestCoverage | null;

/** How the cases' bounds did, with a G of their own, which counts from the day on which each was bounded. */
export function coverageAfter(state: ModelState, outcomes: CaseData, cases: NewCases): CoverageAmong {
  const { entry, survived, placeInYear } = cases;
  const predictor = new Predictor(state);
  const sinceEntry = (times: Float64Array): Float64Array =>
    times.map((time, i) => withoutNoise(time - (entry?.[i] ?? 0), time));
  const lasted = outcomes.time.map((_, i) =>
    survived ? Math.max(0, predictor.onCurves(survived[i], entry?.[i])) : 0,
  );
  // A case that was running had lasted beyond that, whatever check its event is dated at.
  const time = sinceEntry(outcomes.time).map((end, i) => Math.max(lasted[i] * (1 + 1e-9), end));
  const data = { ...outcomes, time, entry: undefined, censoringTime: undefined };
  const ahead = time.map((end, i) => withoutNoise(end - lasted[i], 1e3 * end));
  const observed = productLimit(forCensoring(withAnyEvent({ ...data, time: ahead })));
  const { lowerBound, remaining } = predictor.bounds(cases);
  const latest = placeInYear && sinceEntry(lowerBound);
  const ownTimes = [time, latest ?? time].flatMap((times) => [...quantileGrid(times, 400)]);
  const grid = quantileGrid(Float64Array.of(...state.curves.times, ...ownTimes), Infinity);
  const censoringOf =
    (i: number) =>
    (step: number): number =>
      observed.values[countAtMost(observed.times, (grid[step] - lasted[i]) * (1 + 1e-9)) - 1] ?? 1;
  const estimator = coverageEstimatorOf(state, data, { ...cases, lasted, latest }, grid, censoringOf);
  const curvesOf = caseCurvesOf(state.curves, predictor.inputsOf(cases), grid);
  const isVerifiable = time.map((_, i) => Number(estimator.check(i, curvesOf(i), censoringOf(i))));

  return (isIn) => {
    const rows = range(time.length).filter(isIn);
    if (rows.length === 0) return null;
    const shareOf = (holds: (row: number) => boolean): number =>
      sum(gather(data.weights, rows.filter(holds))) / sum(gather(data.weights, rows));
    const { estimate, interval, bracket, ...coverage } = estimator.evidence.among(rows);
    // Among a few cases, one that stands for many can take the estimate far from what is known to have happened.
    const kept = Math.max(bracket[0], Math.min(bracket[1], estimate));
    return {
      ...coverage,
      estimate: kept,
      interval: [
        Math.min(kept, interval[0]),
        Math.min(1, Math.max(kept, interval[1]) + Math.max(0, kept - estimate)),
      ],
      bracket,
      unverifiable: shareOf((row) => !isVerifiable[row]),
      unbounded: shareOf((row) => remaining[row] === 0),
    };
  };
}
