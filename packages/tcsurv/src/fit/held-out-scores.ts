import { onOneGrid, survivalModelOf } from "@tcsurv/calibration/internal";
import { kaplanMeier, type Model } from "@tcsurv/core";
import { countAtMost, range } from "@tcsurv/core/numerics";
import { curvesOf, selectSubsample, subsample, withPlaces } from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import { atOwnTimes, fittedWeights, withoutCompeting } from "@tcsurv/metrics/internal";
import type { HeldOutScores } from "@tcsurv/report";
import type { HeldOut } from "@tcsurv/stacking/internal";
import { medianTime, type Scoring, scoresOf, scoringTimes } from "../scores.ts";

/** With more, a plain Cox model is no fair benchmark, and would take longer than the stack. */
const mostCoxFeatures = 200;
const mostRows = 30_000;

/** What held-out curves that are known on `grid` are scored on. `curves` has each row's G. */
export function heldOutScoring(
  heldOut: HeldOut,
  grid: Float64Array,
  seed: number,
  curves: Model = heldOut.censoring,
): Scoring {
  const sample = subsample(heldOut.data, range(heldOut.rows.length), mostRows, "scores", seed);
  const places = selectSubsample(withPlaces(heldOut.data), sample);
  const data = withoutCompeting(places, curvesOf(curves, places.features, grid), grid, seed);
  const onGrid = (time: number): number => grid[countAtMost(grid, time) - 1];
  const times = [...new Set(scoringTimes(places, Infinity).map(onGrid))];
  const at = onGrid(medianTime(places));
  const censoring = fittedWeights(data, curves, atOwnTimes(data, curves).before);
  return { data, times, at, censoring };
}

/** The stack's held-out curves, which are known on `grid`, beside those of Cox and Kaplan–Meier. */
export async function heldOutScores(
  heldOut: HeldOut,
  grid: Float64Array,
  seed: number,
): Promise<HeldOutScores> {
  const scoring = heldOutScoring(heldOut, grid, seed);
  const { data, times, at } = scoring;
  // A Cox model of the event alone says nothing of its incidence.
  const plainCox =
    !heldOut.competing &&
    heldOut.data.features.columns <= mostCoxFeatures &&
    (await heldOut.survivalBy(cox(), grid));
  return {
    times,
    at,
    model: scoresOf(scoring, survivalModelOf(onOneGrid(heldOut, grid))),
    // Not held out: a fold's curve is a little worse exactly where the fold did better, which would rank rows wrongly.
    kaplanMeier: scoresOf(scoring, await kaplanMeier().fit(data)),
    cox: plainCox ? scoresOf(scoring, plainCox) : null,
  };
}
