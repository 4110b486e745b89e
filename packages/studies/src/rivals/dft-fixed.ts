import { type GridCurves, onGrid } from "@tcsurv/calibration/internal";
import { type Features, type SurvivalData, selectRows } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { quantileGrid, splitRows } from "@tcsurv/core/data";
import { countBelow, defaultSeed, order, sum } from "@tcsurv/core/numerics";
import { curvesOf, mean } from "@tcsurv/core/support";
import * as v from "valibot";
import {
  type BoundRule,
  inverseWeight,
  knownCensoring,
  quantilesOf,
  type RivalOptions,
  rivalEntries,
} from "./rival.ts";

export interface DftFixedOptions extends RivalOptions {
  /** c₀, which may be Infinity; or the training rows, with their censoring times, to choose it on. */
  readonly cutoff: number | SurvivalData;
  /** For the split of the training rows. @default 1 */
  readonly seed?: number;
}

/**
 * DFT-fixed (Candès, Lei and Ren): weighted split conformal prediction of min(T, c₀) from the rows
 * with C ≥ c₀. It needs every censoring time, though with c₀ = ∞ and no censoring it needs none.
 */
export function dftFixed(
  data: SurvivalData,
  options: DftFixedOptions,
): BoundRule & { readonly cutoff: number } {
  const cutoffSchema = v.union(
    [v.pipe(v.number(), v.minValue(0)), fields.object<SurvivalData>()],
    "a time, or training rows",
  );
  const settings = parseOptions(
    "dftFixed",
    { ...rivalEntries, cutoff: cutoffSchema, seed: v.optional(fields.seed, defaultSeed) },
    options,
  );
  const { alpha, seed } = settings;
  const curves = onGrid(settings);
  const cutoff =
    typeof settings.cutoff === "number"
      ? settings.cutoff
      : chooseCutoff(settings.cutoff, curves, alpha, seed);
  return { cutoff, lowerBound: conformalise(data, curves, alpha, cutoff) };
}

function conformalise(
  data: SurvivalData,
  curves: GridCurves,
  alpha: number,
  cutoff: number,
): BoundRule["lowerBound"] {
  const isUncensored = cutoff === Infinity && !data.event.includes(0);
  const censoringTime = isUncensored ? data.time.map(() => Infinity) : knownCensoring("dftFixed", data);
  const stepsBefore = countBelow(curves.times, cutoff);
  const startsAndWeights = (features: Features): [Float64Array, Float64Array] => {
    const starts = quantilesOf(curves, alpha, features).map((time) => Math.min(time, cutoff));
    const censoring = curvesOf(curves.censoring, features, curves.times);
    return [
      starts,
      starts.map((_, row) => inverseWeight(stepsBefore > 0 ? censoring(row)(stepsBefore - 1) : 1)),
    ];
  };

  const [starts, weights] = startsAndWeights(data.features);
  const scores = starts.map((start, row) => start - Math.min(data.time[row], cutoff));
  const ranked = order(scores).filter((row) => censoringTime[row] >= cutoff && data.weights[row] > 0);
  const meanWeight = mean(data.weights);
  let total = 0;
  const cumulative = Float64Array.from(ranked, (row) => {
    total += (weights[row] * data.weights[row]) / meanWeight;
    return total;
  });

  return (features) => {
    const [newStarts, newWeights] = startsAndWeights(features);
    return newStarts.map((start, row) => {
      // The new row's own weight sits at +∞; if the quantile falls there, nothing can be promised.
      const rank = countBelow(cumulative, (1 - alpha) * (total + newWeights[row]) * (1 - 1e-12));
      if (rank === ranked.length) return 0;
      // In this order a tied time comes back exactly, and so stays covered.
      const bound = Math.min(data.time[ranked[rank]], cutoff) + (start - starts[ranked[rank]]);
      return Math.max(0, Math.min(cutoff, bound));
    });
  };
}

const candidateCutoffs = 21;

/** Calibrates on half of the rows at each quantile of C, and keeps the cutoff with the largest mean bound on the rest. */
function chooseCutoff(training: SurvivalData, curves: GridCurves, alpha: number, seed: number): number {
  const cutoffs = quantileGrid(knownCensoring("dftFixed", training), candidateCutoffs);
  const { kept, aside } = splitRows(training.time.length, training.clusters, 0.5, seed);
  const calibration = selectRows(training, kept);
  const trial = selectRows(training, aside);
  const totals = cutoffs.map((cutoff) =>
    sum(conformalise(calibration, curves, alpha, cutoff)(trial.features)),
  );
  return cutoffs[totals.indexOf(Math.max(...totals))];
}
