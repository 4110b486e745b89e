import { type CaseCurves, forEachInfluence, kindOf, type Threshold } from "@tcsurv/calibration/internal";
import { countAtMost, countBelow, gather, range } from "@tcsurv/core/numerics";
import { type CaseData, selectSubsample, subsample } from "@tcsurv/core/support";
import { CoverageEvidence } from "@tcsurv/metrics/internal";
import type { Fitted } from "@tcsurv/pipeline/internal";
import { medianTime } from "../scores.ts";
import { ExpectedEvents, expectedEventsByAge } from "./expected-events.ts";

/** What the held-out curves say of each calibration row, or of a sample of them, at the chosen τ. */
export interface CalibrationRows {
  /** Their numbers among the cases. */
  readonly cases: Int32Array;
  readonly data: CaseData;
  readonly evidence: CoverageEvidence;
  /** Each one's chance of the event by the median time. */
  readonly risks: Float64Array;
  /** If a row's bound is held down by follow-up, the τ that would have set it there; otherwise 1. */
  readonly horizonTaus: Float64Array;
  readonly expectedCensoring: Float64Array;
  /** The events that each row was expected to have, by its age. */
  readonly byAge: ExpectedEvents;
  readonly competingByAge?: ExpectedEvents;
}

const mostRows = 20_000;

export async function readCalibrationRows(
  calibrationSet: Fitted["calibrationSet"],
  { tau, censoringFloor }: Threshold,
  interval: boolean | undefined,
): Promise<CalibrationRows> {
  const sample = subsample(calibrationSet.data, range(calibrationSet.rows.length), mostRows, "subgroups");
  const data = selectSubsample(calibrationSet.data, sample);
  const candidates = { ...calibrationSet.curves, censoringFloor, interval };
  const { times } = candidates;
  const allowedRisk = 1 - kindOf(candidates).definition.lowerLevel(Math.max(tau, 1e-9));
  const middle = Math.max(0, countAtMost(times, medianTime(data)) - 1);
  const cases = gather(calibrationSet.rows, sample.rows);
  const byAge = expectedEventsByAge(data);
  const competingByAge = data.competed && new ExpectedEvents(data, byAge.ends);
  const hazards = times.slice();
  const evidence = new CoverageEvidence(data);
  const risks = data.time.map(() => 0);
  const horizonTaus = data.time.map(() => 0);
  const expectedCensoring = data.time.map(() => 0);
  await forEachInfluence(data, candidates, Float64Array.of(tau), (row, influence, curves) => {
    evidence.set(row, times, influence);
    risks[row] = 1 - curves.survival(middle);
    const atBound = 1 - curves.survival(Math.max(0, influence.ends.lower[0]));
    horizonTaus[row] = tau > 1e-9 && atBound < allowedRisk ? (tau * atBound) / allowedRisk : 1;
    // On a thinned grid, an event falls in the step that ends at or after it.
    const run = Math.min(
      times.length,
      data.event[row] ? countBelow(times, data.time[row]) + 1 : countAtMost(times, data.time[row]),
    );
    ownHazards(curves, hazards);
    byAge.add(row, times, hazards, run);
    competingByAge?.add(row, times, competingHazards(curves, hazards), run);
    const steps = (isCensored(data, row) ? countAtMost : countBelow)(times, data.time[row]);
    expectedCensoring[row] = censoringHazard(curves, steps);
  });
  return { cases, byAge, competingByAge, data, evidence, risks, horizonTaus, expectedCensoring };
}

/** In a way that G is fitted to. */
export const isCensored = ({ event, competed, isAtCommonEnd }: CaseData, row: number): boolean =>
  !event[row] && !competed?.[row] && !isAtCommonEnd?.[row];

/** The hazard of censoring, summed over the steps at which a row was at risk of it. */
function censoringHazard(curves: CaseCurves, steps: number): number {
  let total = 0;
  for (let j = 0, before = 1; j < steps && before > 0; before = curves.censoring(j++))
    total += 1 - curves.censoring(j) / before;
  return total;
}

/** The chance of the event at each step, for a row that has reached it. */
function ownHazards(curves: CaseCurves, out: Float64Array): void {
  for (let j = 0, before = 1; j < out.length; j++) {
    const left = curves.eventFree(j);
    out[j] = before > 0 ? Math.max(0, before - left - curves.competingAt(j)) / before : 0;
    before = left;
  }
}

function competingHazards(curves: CaseCurves, out: Float64Array): Float64Array {
  for (let j = 0, before = 1; j < out.length; before = curves.eventFree(j++))
    out[j] = before > 0 ? curves.competingAt(j) / before : 0;
  return out;
}
