import { lognormal } from "@tcsurv/aft";
import { forCensoring, kaplanMeier, type RunOptions, type SurvivalData } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
import { countBelow, range } from "@tcsurv/core/numerics";
import {
  type CaseData,
  curvesOf,
  greatest,
  selectSubsample,
  subsample,
  withCommonEnd,
  withPlaces,
  withUnitWeights,
} from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import { forest } from "@tcsurv/forest";
import type { Library } from "@tcsurv/stacking";
import { crossFit } from "@tcsurv/stacking/internal";

const mostRows = 20_000;
/** With fewer rows or clusters than this, there is nothing to learn from the features. */
const fewestUnits = 20;

/**
 * G for the rows being scored, which may have been followed quite differently from the fit's. The result gives a
 * row's curve at the rising `times`, from a fit that did not see that row.
 */
export async function ownCensoring(
  data: SurvivalData,
  times: Float64Array,
  { censoring, seed, ...run }: RunOptions & { readonly censoring?: Library; readonly seed: number },
): Promise<Curves> {
  const rows = data.time.length;
  if (new Set(data.clusters ?? range(Math.min(rows, fewestUnits))).size < fewestUnits)
    return curvesOf(await kaplanMeier().fit(forCensoring(data)), data.features, times);

  const marked: CaseData = withCommonEnd(data);
  const sample = subsample(data, range(rows), mostRows, "censoring", seed);
  const fitted = await crossFit(withUnitWeights(selectSubsample(marked, sample)), times, {
    // S is not used.
    survival: kaplanMeier(),
    censoring: censoring ?? [kaplanMeier(), cox(), lognormal(), forest()],
    seed,
    ...run,
  });
  const places = new Int32Array(rows).fill(-1);
  fitted.heldOut.rows.forEach((i, place) => {
    places[sample.rows[i]] = place;
  });
  const heldOut = curvesOf(fitted.heldOut.censoring, withPlaces(fitted.heldOut.data).features, times);
  const refit = curvesOf(fitted.censoring, data.features, times);
  // The learners were not shown a common end, and the model's bounds may lie beyond it.
  const stepsBeforeEnd = marked.isAtCommonEnd ? countBelow(times, greatest(data.time)) : times.length;
  return (row) => {
    const curve = places[row] < 0 ? refit(row) : heldOut(places[row]);
    return (step, enough) => (step < stepsBeforeEnd ? curve(step, enough) : 0);
  };
}
