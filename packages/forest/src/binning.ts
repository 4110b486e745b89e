import type { SurvivalData } from "@tcsurv/core";
import { type BinnedFeatures, binFeatures, quantileGrid } from "@tcsurv/core/data";
import { countAtMost, countBelow, gather, order } from "@tcsurv/core/numerics";

/** Bins and steps are stored as bytes. */
export const mostBins = 256;
const mostSteps = 128;

/** Training rows in order of time, with features and times reduced to small whole numbers. */
export interface Binned extends BinnedFeatures {
  /** Each position's row in the original data. */
  readonly rows: Int32Array;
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
  return {
    rows,
    ...binFeatures(data.features, rows, mostBins),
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
