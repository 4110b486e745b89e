import type { BoundDefinition } from "@tcsurv/calibration";
import { boundOf, gridOf, Influence, noEnd, type Sampling } from "@tcsurv/calibration/internal";
import type { Model, SurvivalData } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { countBelow, sum } from "@tcsurv/core/numerics";
import { curvesOf, tableModel } from "@tcsurv/core/support";
import { atOwnTimes, CoverageEvidence, type OwnValues, weightFloor } from "@tcsurv/metrics/internal";

/** All that the scores need of the rows' curves, from one pass over them. The models are for `withPlaces(data)`. */
export interface Reading {
  readonly evidence: CoverageEvidence;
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

export function readCurves(
  model: BoundDefinition,
  data: SurvivalData & Sampling,
  grid: Float64Array,
  scoringTimes: Float64Array,
  censoringOf: (row: number) => (step: number) => number,
): Reading {
  const rows = data.time.length;
  const floor = weightFloor(rows);
  const [modelSteps, scoringSteps] = [model.times, scoringTimes].map((times) =>
    Int32Array.from(times, (time) => countBelow(grid, time)),
  );
  const fittedCensoring = curvesOf(model.censoring, data.features, grid);
  const evidence = new CoverageEvidence(data);
  const tables = {
    survival: new Float64Array(rows * scoringTimes.length),
    censoring: new Float64Array(rows * scoringTimes.length),
  };
  const observed = { expected: scoringTimes.map(() => 0), found: scoringTimes.map(() => 0) };
  const ownCensoring = new Float64Array(rows);
  const curves = { survival: grid.slice(), censoring: grid.slice() };
  const total = sum(data.weights);
  let [boundStep, unverifiable] = [noEnd, 0];
  const influence = new Influence(
    (_curves, _taus, { lower }) => lower.fill(boundStep),
    Float64Array.of(model.tau),
    grid,
  );

  const ownSurvival = atOwnTimes(data, model.survival, grid, (row, survival) => {
    const [expected, found, share] = [fittedCensoring(row), censoringOf(row), data.weights[row] / total];
    const { step } = boundOf(
      model,
      model.tau,
      (j) => survival(modelSteps[j]),
      (j, enough) => expected(modelSteps[j], enough),
    );
    boundStep = step === noEnd ? noEnd : modelSteps[step];
    // φ needs nothing after the bound.
    for (let j = 0; j <= boundStep; j++) {
      curves.survival[j] = survival(j);
      curves.censoring[j] = Math.max(floor, found(j));
    }
    influence.compute(curves, data.time[row], data.event[row]);
    evidence.set(row, grid[boundStep] ?? 0, influence);
    if (boundStep > 0 && curves.censoring[boundStep - 1] === floor) unverifiable += share;

    const stepsBefore = countBelow(grid, data.time[row]);
    ownCensoring[row] = stepsBefore > 0 ? found(stepsBefore - 1) : 1;
    scoringSteps.forEach((j, k) => {
      const at = row * scoringSteps.length + k;
      [tables.survival[at], tables.censoring[at]] = [survival(j), found(j)];
      observed.expected[k] += share * expected(j);
      observed.found[k] += share * tables.censoring[at];
    });
  });
  return {
    evidence,
    survival: tableModel(scoringTimes, tables.survival),
    censoring: tableModel(scoringTimes, tables.censoring),
    ownSurvival,
    ownCensoring,
    unverifiable,
    observed,
  };
}
