import { selectFeatureRows } from "@tcsurv/core/data";
import { countAtMost, dot, gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, curvesOf, evenSample } from "@tcsurv/core/support";
import type { GridCurves } from "../curves.ts";
import { type Claim, rowsNeeded } from "../selection/promise.ts";
import { type Design, designOf, rowsByCluster } from "../variance/design.ts";

/** The cases that one τ is for, and the rows that stand for them. */
export interface Population {
  /** Null for every case. */
  readonly group: number | null;
  /** The steps of the grid that they have already lasted. */
  readonly lasted: number;
  /** In the order of `rowsByCluster`. */
  readonly rows: Int32Array;
  /** For those rows, by their place among them. */
  readonly design: Design;
  readonly censoringFloor: number;
}

export interface PopulationOptions extends Claim {
  /** Whether to calibrate for cases that have already lasted some time, too. */
  readonly landmarks?: boolean;
  /** By default it depends on the population's size. */
  readonly censoringFloor?: number;
  /** Present with cross-fitting. */
  readonly refit?: object;
}

export function populationsOf(data: CaseData, curves: GridCurves, options: PopulationOptions): Population[] {
  const populationOf = (group: number | null, rows: Int32Array): Population => {
    const design = designFor(data, rows, gather(data.weights, rows));
    // On a split no fold shares another's luck, and the floor for all cases is the usual one.
    const {
      censoringFloor = defaultFloor(group === null && !options.refit ? Infinity : design.effectiveCases),
    } = options;
    return { group, lasted: 0, rows, design, censoringFloor };
  };
  const all = populationOf(null, rowsByCluster(data));
  const groups = [...groupRows(data.groups ? gather(data.groups, all.rows) : [])]
    .sort(([a], [b]) => a - b)
    .map(([group, places]) => populationOf(group, gather(all.rows, places)));
  const withLandmarks = (population: Population): Population[] => [
    population,
    ...(options.landmarks ? landmarksOf(population, data, curves, options) : []),
  ];
  return data.groups ? [all, ...groups.flatMap(withLandmarks)] : withLandmarks(all);
}

function designFor({ clusters, counts }: CaseData, rows: Int32Array, weights: Float64Array): Design {
  const sampling = {
    weights,
    clusters: clusters && gather(clusters, rows),
    counts: counts && gather(counts, rows),
  };
  return designOf(sampling, range(rows.length));
}

/**
 * In a small sample, 5% still observed is a row or two. Every fold then shares their luck, and curves that saw no
 * event there imply no variance. So a bound goes no later than where about 20 rows would be left.
 */
function defaultFloor(rows: number): number {
  return Math.min(0.5, Math.max(0.05, Number((20 / rows).toFixed(2))));
}

/** More rows would hardly move a landmark's τ. */
const mostLandmarkRows = 5000;
/** On a grid this coarse, one step can change the coverage so much that every step is a landmark. */
const coarseGrid = 100;

/** The rows still observed at a landmark, weighted by 1 / G there, stand for all the cases that reach it. */
function landmarksOf(
  { group, rows: members }: Population,
  data: CaseData,
  { censoring, times }: GridCurves,
  options: PopulationOptions,
): Population[] {
  const fewest = 1.5 * rowsNeeded(options);
  const steps = landmarkSteps(gather(data.time, members).sort(), times);
  const samples = steps.map((lasted) => {
    const reaching = members.filter((row) => data.time[row] > times[lasted - 1]);
    return data.counts ? reaching : gather(reaching, evenSample(reaching.length, mostLandmarkRows));
  });
  const read = Int32Array.from(new Set(samples.flatMap((rows) => [...rows]))).sort();
  const curves = curvesOf(
    censoring,
    selectFeatureRows(data.features, read),
    Float64Array.from(steps, (k) => times[k - 1]),
  );
  const observed = steps.map(() => new Float64Array(read.length));
  read.forEach((row, i) => {
    const curve = curves(i);
    for (let k = 0; k < steps.length && data.time[row] > times[steps[k] - 1]; k++) observed[k][i] = curve(k);
  });

  return steps.flatMap((lasted, k) => {
    const observedOf = (row: number): number => observed[k][countAtMost(read, row) - 1];
    const weights = gather(data.weights, samples[k]);
    const { censoringFloor: share = defaultFloor(designFor(data, samples[k], weights).effectiveCases) } =
      options;
    // The floor is on G itself, and so bounds the weights too. A case already below it is promised nothing.
    const censoringFloor = (share * dot(weights, Float64Array.from(samples[k], observedOf))) / sum(weights);
    const rows = samples[k].filter((row) => observedOf(row) > censoringFloor);
    const design = designFor(
      data,
      rows,
      Float64Array.from(rows, (row) => data.weights[row] / observedOf(row)),
    );
    return design.effectiveCases >= fewest && censoringFloor > 0
      ? { group, lasted, rows, design, censoringFloor }
      : [];
  });
}

/** After each tenth of the rows has left, and then each time that three in ten of the rest have. */
function landmarkSteps(sorted: Float64Array, times: Float64Array): number[] {
  const steps = new Set<number>(times.length <= coarseGrid ? range(times.length) : []);
  for (let left = 0.9; left * sorted.length > 1; left = Math.max(left - 0.1, 0.7 * left))
    steps.add(countAtMost(times, sorted[Math.floor((1 - left) * sorted.length)]));
  return [...steps].filter((lasted) => lasted > 0 && lasted < times.length).sort((a, b) => a - b);
}
