import type { Curves } from "@tcsurv/core/contracts";
import { selectFeatureRows } from "@tcsurv/core/data";
import { countAtMost, dot, gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, curvesOf, distributionOf } from "@tcsurv/core/support";
import type { GridCurves } from "../curves/grid.ts";
import { ampleRows, type Claim, type PromiseOptions, rowsNeeded } from "../selection/promise.ts";
import { type Population, populationOf, riskSetsAt, survivorsOf } from "./populations.ts";

/** The cases that one τ is chosen for. */
export interface Landmark extends Population {
  /** The steps of the grid that they have already lasted. */
  readonly lasted: number;
  readonly censoringFloor: number;
}

/**
 * In a small sample, 5% still observed is a row or two. Every fold then shares their luck, and curves that saw no
 * event there imply no variance. So a bound goes no later than where about 20 rows would be left.
 */
export function defaultFloor(rows: number): number {
  return Math.min(0.5, Math.max(0.05, Number((20 / rows).toFixed(2))));
}

/** More rows would hardly move a landmark's τ. */
const mostLandmarkRows = 5000;
/** On a grid this coarse, one step can change the coverage so much that every step is a landmark. */
const coarseGrid = 100;

/** The times after the start at which enough of the members are left for a promise. */
export function landmarksOf(
  data: CaseData,
  members: Int32Array,
  { censoring, times }: GridCurves,
  options: Claim & PromiseOptions,
): Landmark[] {
  const steps = landmarkSteps(data, members, times);
  const at = Float64Array.from(steps, (lasted) => times[lasted - 1]);
  const censoringOf = (rows: Int32Array): Curves =>
    curvesOf(censoring, selectFeatureRows(data.features, rows), at);
  return riskSetsAt(data, members, at, censoringOf, Math.max(mostLandmarkRows, ampleRows(options))).flatMap(
    (set, k) => {
      const { design } = populationOf(data, set.rows, set.weights);
      const share = options.censoringFloor ?? defaultFloor(design.effectiveCases);
      // The floor is on G itself, and so bounds the weights too. A case already below it is promised nothing.
      const censoringFloor = (share * dot(set.weights, set.censoring)) / design.weight;
      const population = survivorsOf(data, set, censoringFloor);
      const isEnough = population.design.effectiveCases >= 1.5 * rowsNeeded(options) && censoringFloor > 0;
      return isEnough ? { ...population, lasted: steps[k], censoringFloor } : [];
    },
  );
}

/** After each tenth of the cases has left, and then each time that three in ten of the rest have. */
function landmarkSteps({ time, counts }: CaseData, members: Int32Array, times: Float64Array): number[] {
  const sizes = Float64Array.from(members, (row) => counts?.[row] ?? 1);
  const { quantile } = distributionOf(gather(time, members), sizes);
  const cases = sum(sizes);
  const steps = new Set<number>(times.length <= coarseGrid ? range(times.length) : []);
  for (let left = 0.9; left * cases > 1; left = Math.max(left - 0.1, 0.7 * left))
    steps.add(countAtMost(times, quantile((Math.floor((1 - left) * cases) + 0.5) / cases)));
  return [...steps].filter((lasted) => lasted > 0 && lasted < times.length).sort((a, b) => a - b);
}
