import type { BoundDefinition } from "@tcsurv/calibration";
import { type CaseCurves, caseCurvesOf, gridOf } from "@tcsurv/calibration/internal";
import type { Model, SurvivalData } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
import { quantileGrid } from "@tcsurv/core/data";
import { countBelow, sum } from "@tcsurv/core/numerics";
import { lookupModel } from "@tcsurv/core/support";
import { atOwnTimesOf, type OwnValues } from "@tcsurv/metrics/internal";
import type { CoverageEstimator } from "../judge/coverage-estimator.ts";

/** All that the scores need of the rows' curves, from one pass over them. The models are for `withPlaces(data)`. */
export interface CurveReading {
  /** S and the rows' own G, at the scoring times. */
  readonly survival: Model;
  readonly censoring: Model;
  readonly ownSurvival: OwnValues;
  /** G(Y−). */
  readonly ownCensoring: Float64Array;
  /** The share of rows that are hardly ever observed as late as their bound. */
  readonly unverifiable: number;
  /** At each scoring time, the mean chance of still being observed: by the model's G, and by the rows' own. */
  readonly observed: Readonly<Record<"expected" | "found", Float64Array>>;
}

/** The model's own grid would be too coarse for rows that end sooner, so it is joined by theirs. */
export function readingGrid(
  model: BoundDefinition,
  data: SurvivalData,
  scoringTimes: Float64Array,
): Float64Array {
  return quantileGrid(Float64Array.of(...model.times, ...gridOf(data.time), ...scoringTimes), Infinity);
}

/** `estimator` is lent each row's curves on the way. */
export function readCurves(
  model: BoundDefinition,
  data: SurvivalData,
  grid: Float64Array,
  scoringTimes: Float64Array,
  censoringOf: Curves,
  estimator: CoverageEstimator,
): CurveReading {
  const rows = data.time.length;
  const scoringSteps = Int32Array.from(scoringTimes, (time) => countBelow(grid, time));
  const tables = {
    survival: new Float64Array(rows * scoringTimes.length),
    censoring: new Float64Array(rows * scoringTimes.length),
  };
  const observed = { expected: scoringTimes.map(() => 0), found: scoringTimes.map(() => 0) };
  const ownCensoring = new Float64Array(rows);
  const total = sum(data.weights);
  let unverifiable = 0;

  const ownSurvival = atOwnTimesOf(data, grid, (features, times, start) => {
    const curvesAt = caseCurvesOf(model, features, times);
    return (i) => {
      const curves = curvesAt(i);
      take(start + i, curves);
      return (j) => curves.survival(j);
    };
  });
  function take(row: number, curves: CaseCurves): void {
    const found = censoringOf(row);
    const share = data.weights[row] / total;
    if (!estimator.check(row, curves, found)) unverifiable += share;
    const stepsBefore = countBelow(grid, data.time[row]);
    ownCensoring[row] = stepsBefore > 0 ? found(stepsBefore - 1) : 1;
    scoringSteps.forEach((j, k) => {
      const at = row * scoringSteps.length + k;
      tables.survival[at] = curves.survival(j);
      tables.censoring[at] = found(j);
      observed.expected[k] += share * curves.chances.censoring(j);
      observed.found[k] += share * tables.censoring[at];
    });
  }
  return {
    survival: lookupModel(scoringTimes, tables.survival),
    censoring: lookupModel(scoringTimes, tables.censoring),
    ownSurvival,
    ownCensoring,
    unverifiable,
    observed,
  };
}
