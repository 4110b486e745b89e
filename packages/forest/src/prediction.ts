import type { Features } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
import { binRows } from "@tcsurv/core/data";
import { countAtMost } from "@tcsurv/core/numerics";
import { addLeaves, denseLeavesOf, groupSize } from "./leaves.ts";
import type { Planes, Trees } from "./trees.ts";

export interface ForestState {
  readonly cuts: number[][];
  readonly times: number[];
  readonly trees: Trees;
  readonly planes?: Planes;
}

/** Rows go through the forest in blocks, a few trees at a time, so that those stay in the cache. */
const mostBlockRows = 64;

/**
 * At each step, a row's hazard is the mean Nelson–Aalen increment of its leaves that still have rows
 * at risk, and its curve is the product limit of those hazards, which is exact under ties. An oblique forest's
 * leaves are small, and there the mean of their curves is steadier.
 */
export function forestCurves(
  { cuts, times: stepTimes, trees, planes }: ForestState,
  features: Features,
  times: Float64Array,
  /** Sets to −1 the nodes of the rows, from `start`, that the tree is not to serve. */
  exclude?: (tree: number, start: number, count: number, nodes: Int32Array) => void,
): Curves {
  const stepsPassed = Int32Array.from(times, (time) => countAtMost(stepTimes, time));
  const width = stepTimes.length + 1;
  const blockRows = Math.min(mostBlockRows, features.rows);
  const bins = new Uint8Array(blockRows * features.columns);
  const levels = new Float64Array(planes ? bins.length : 0);
  const hazards = new Float64Array(blockRows * width);
  const exits = new Int32Array(blockRows * width);
  const survival = new Float64Array(width).fill(1);
  const dense = denseLeavesOf(trees, width);
  const reached = Array.from({ length: groupSize }, () => new Int32Array(blockRows));
  let blockStart = -1;

  const fillBlock = (start: number, count: number): void => {
    binRows(features, start, count, cuts, bins);
    if (planes)
      for (let i = 0; i < count * cuts.length; i++) levels[i] = planes.levels[i % cuts.length][bins[i]];
    hazards.fill(0);
    exits.fill(0);
    for (let first = 0; first < trees.roots.length; first += groupSize) {
      const group = reached.slice(0, trees.roots.length - first);
      for (let k = 0; k < group.length; k++) {
        group[k].fill(trees.roots[first + k]);
        // The walk along axes moves all rows in step, so it cannot skip any.
        if (!planes) walkAxes(trees.nodes, bins, features.columns, count, group[k]);
        exclude?.(first + k, start, count, group[k]);
        if (planes) walkPlanes(trees.nodes, planes, levels, features.columns, count, group[k]);
      }
      addLeaves(trees, dense, group, count, hazards, exits);
    }
  };

  return (row) => {
    const start = row - (row % blockRows);
    if (start !== blockStart) fillBlock(start, Math.min(blockRows, features.rows - start));
    blockStart = start;
    const offset = (row - start) * width;
    let atRisk = 0;
    for (let step = 0; step < width; step++) atRisk += exits[offset + step];
    for (let step = 0; step < width - 1; step++) {
      if (!planes) atRisk -= exits[offset + step];
      const mean = atRisk > 0 ? hazards[offset + step] / atRisk : 0;
      survival[step + 1] = Math.max(0, planes ? survival[step] - mean : survival[step] * (1 - mean));
    }
    return (j) => survival[stepsPassed[j]];
  };
}

/** Takes each row from its node in `leaves` down to a leaf. */
function walkAxes(
  nodes: Int32Array,
  bins: Uint8Array,
  columns: number,
  count: number,
  leaves: Int32Array,
): void {
  // All rows take one step at a time, so that the processor works on several at once and has no branch to guess.
  for (let moved = -1; moved !== 0; ) {
    moved = 0;
    for (let i = 0; i < count; i++) {
      const node = leaves[i];
      const link = nodes[2 * node + 1];
      const isSplit = ~(link >> 31);
      const label = nodes[2 * node] & isSplit;
      const child = link + (((label & 255) - bins[i * columns + (label >>> 8)]) >>> 31);
      leaves[i] = (child & isSplit) | (node & ~isSplit);
      moved |= isSplit;
    }
  }
}

function walkPlanes(
  nodes: Int32Array,
  { starts, features, slopes, cuts }: Planes,
  levels: Float64Array,
  columns: number,
  count: number,
  leaves: Int32Array,
): void {
  for (let i = 0; i < count; i++) {
    const offset = i * columns;
    let node = leaves[i];
    if (node < 0) continue;
    while (nodes[2 * node + 1] >= 0) {
      const plane = nodes[2 * node];
      let projection = 0;
      for (let term = starts[plane], end = starts[plane + 1]; term < end; term++)
        projection += slopes[term] * levels[offset + features[term]];
      node = nodes[2 * node + 1] + Number(Math.fround(projection) > cuts[plane]);
    }
    leaves[i] = node;
  }
}
