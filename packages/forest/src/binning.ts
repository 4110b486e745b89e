import type { Features, SurvivalData } from "@tcsurv/core";
import { quantileGrid, selectColumns } from "@tcsurv/core/data";
import { countAtMost, countBelow, gather, order } from "@tcsurv/core/numerics";

/** Bins and steps are stored as bytes. */
export const mostBins = 256;
const mostSteps = 128;

/** Training rows in order of time, with features and times reduced to small whole numbers. */
export interface Binned {
  /** Each position's row in the original data. */
  readonly rows: Int32Array;
  /** For each feature, the boundaries between its bins. */
  readonly cuts: number[][];
  /** One array a feature. */
  readonly bins: Uint8Array[];
  /** When the curves step down. */
  readonly times: number[];
  /** How many of those times the row is at risk for. An event happens at the last of them. */
  readonly steps: Uint8Array;
  readonly event: Uint8Array;
  readonly weights: Float64Array;
  readonly clusters?: Int32Array;
}

export function binData(data: SurvivalData): Binned {
  const { edges, times } = groupEventTimes(
    data.time.filter((_, row) => data.event[row] && data.weights[row] > 0),
  );
  const steps = Uint8Array.from(data.time, (time, row) =>
    data.event[row] ? countBelow(edges, time) + 1 : countAtMost(times, time),
  );
  const rows = order(steps).filter((row) => data.weights[row] > 0);
  const columns = data.features.names.map((_, j) => gather(selectColumns(data.features, [j]).values, rows));
  const cuts = columns.map(cutsFor);
  return {
    rows,
    cuts,
    bins: columns.map((column, j) =>
      new Uint8Array(column.length).map((_, i) => countBelow(cuts[j], column[i])),
    ),
    times,
    steps: gather(steps, rows),
    event: gather(data.event, rows),
    weights: gather(data.weights, rows),
    clusters: data.clusters && gather(data.clusters, rows),
  };
}

/** Neighbouring events share one step at their median time, so that grouping moves no curve on average. */
function groupEventTimes(eventTimes: Float64Array): { edges: Float64Array; times: number[] } {
  const sorted = eventTimes.sort();
  const edges = quantileGrid(sorted, mostSteps);
  const times = Array.from(
    edges,
    (edge, k) => sorted[((k > 0 ? countAtMost(sorted, edges[k - 1]) : 0) + countAtMost(sorted, edge)) >>> 1],
  );
  return { edges, times };
}

/** Cuts lie halfway between a bin's largest value and the next bin's smallest. */
function cutsFor(column: Float64Array): number[] {
  const sorted = column.slice().sort();
  return Array.from(quantileGrid(sorted, mostBins).subarray(0, -1), (top) => {
    const next = sorted[countAtMost(sorted, top)];
    const halfway = top + (next - top) / 2;
    return halfway < next ? halfway : top;
  });
}

/** The bins of consecutive rows, row by row. */
export function binRows(
  { values, columns }: Features,
  start: number,
  count: number,
  cuts: readonly number[][],
  out: Uint8Array,
): void {
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < columns; j++)
      out[i * columns + j] = countBelow(cuts[j], values[(start + i) * columns + j]);
  }
}
