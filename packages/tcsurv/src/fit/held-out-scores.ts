import { onOneGrid, survivalModelOf } from "@tcsurv/calibration/internal";
import { kaplanMeier, type Model } from "@tcsurv/core";
import { countAtMost, range } from "@tcsurv/core/numerics";
import {
  curvesOf,
  lookupModel,
  selectSubsample,
  subsample,
  tableOfCurves,
  withPlaces,
} from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import { atOwnTimes, fittedWeights, type OwnValues, withoutCompeting } from "@tcsurv/metrics/internal";
import type { HeldOutScores, Scores } from "@tcsurv/report";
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

/**
 * The stack's held-out curves, which are known on `grid`, beside those of Cox and Kaplan–Meier. Only a summary shows
 * the scores, so the curves are read now, at the few times that count, and scored when asked for.
 */
export async function heldOutScores(
  heldOut: HeldOut,
  grid: Float64Array,
  seed: number,
): Promise<() => HeldOutScores> {
  const { data, times, at, censoring } = heldOutScoring(heldOut, grid, seed);
  const scoredTimes = Float64Array.from(new Set([...times, at])).sort();
  const read = (model: Model): CurvesRead => ({
    table: tableOfCurves(model, data.features, scoredTimes),
    own: atOwnTimes(data, model),
  });
  // A Cox model of the event alone says nothing of its incidence.
  const plainCox =
    !heldOut.competing &&
    heldOut.data.features.columns <= mostCoxFeatures &&
    (await heldOut.survivalBy(cox()));
  return scorer({
    data: withPlaces(data),
    times,
    at,
    scoredTimes,
    ownWeights: censoring.own,
    weights: Array.from(scoredTimes, censoring.at),
    stack: read(survivalModelOf(onOneGrid(heldOut, grid))),
    // Not held out: a fold's curve is a little worse exactly where the fold did better, which would rank rows wrongly.
    marginal: await kaplanMeier().fit(withPlaces(data)),
    plainCox: plainCox ? read(plainCox) : undefined,
  });
}

/** A model's curves at the scored times, row by row, and at each row's own. */
interface CurvesRead {
  readonly table: Float64Array;
  readonly own: OwnValues;
}

interface ToScore extends Omit<Scoring, "censoring"> {
  readonly scoredTimes: Float64Array;
  /** For censoring: at each row's own time, and at each scored time. */
  readonly ownWeights: Float64Array;
  readonly weights: readonly (Float64Array | null)[];
  readonly stack: CurvesRead;
  readonly marginal: Model;
  readonly plainCox?: CurvesRead;
}

/** Apart, so that it does not keep the whole held-out curves alive. */
function scorer({
  data,
  times,
  at,
  scoredTimes,
  ownWeights,
  weights,
  stack,
  marginal,
  plainCox,
}: ToScore): () => HeldOutScores {
  const censoring = { own: ownWeights, at: (time: number) => weights[scoredTimes.indexOf(time)] };
  const scoring = { data, times, at, censoring };
  const scored = ({ table, own }: CurvesRead): Scores =>
    scoresOf(scoring, lookupModel(scoredTimes, table), own);
  return () => ({
    times,
    at,
    model: scored(stack),
    kaplanMeier: scoresOf(scoring, marginal),
    cox: plainCox ? scored(plainCox) : null,
  });
}
