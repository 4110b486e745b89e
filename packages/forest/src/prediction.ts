import type { Features } from "@tcsurv/core";
import { type Curves, countAtMost } from "@tcsurv/core/internal";
import { binRows } from "./binning.ts";
import type { Trees } from "./trees.ts";

export interface ForestState {
  readonly cuts: number[][];
  readonly times: number[];
  readonly trees: Trees;
}

/** Rows go through the forest in blocks, one tree at a time, so that each tree stays in the cache. */
const mostBlockRows = 256;

/**
 * At each step, a row's hazard is the mean Nelson–Aalen increment of its leaves that still have rows
 * at risk, and its curve is the product limit of those hazards, which is exact under ties.
 */
export function forestCurves(
  { cuts, times: stepTimes, trees }: ForestState,
  features: Features,
  times: Float64Array,
  isExcluded?: (tree: number, row: number) => boolean,
): Curves {
  const stepsPassed = Int32Array.from(times, (time) => countAtMost(stepTimes, time));
  const width = stepTimes.length + 1;
  const blockRows = Math.min(mostBlockRows, features.rows);
  const bins = new Uint8Array(blockRows * features.columns);
  const hazards = new Float64Array(blockRows * width);
  const exits = new Int32Array(blockRows * width);
  const survival = new Float64Array(width).fill(1);
  const { roots, nodes, leafStarts, leafSteps, leafHazards } = trees;
  let blockStart = -1;

  const fillBlock = (start: number, count: number): void => {
    const { columns } = features;
    binRows(features, start, count, cuts, bins);
    hazards.fill(0);
    exits.fill(0);
    for (let tree = 0; tree < roots.length; tree++) {
      for (let i = 0; i < count; i++) {
        if (isExcluded?.(tree, start + i)) continue;
        let label = nodes[2 * roots[tree]];
        let link = nodes[2 * roots[tree] + 1];
        while (link >= 0) {
          const node = link + (((label & 255) - bins[i * columns + (label >>> 8)]) >>> 31);
          label = nodes[2 * node];
          link = nodes[2 * node + 1];
        }
        const offset = i * width;
        exits[offset + label]++;
        for (let entry = leafStarts[~link], end = leafStarts[~link + 1]; entry < end; entry++) {
          hazards[offset + leafSteps[entry]] += leafHazards[entry];
        }
      }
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
      atRisk -= exits[offset + step];
      survival[step + 1] =
        survival[step] * (atRisk > 0 ? Math.max(0, 1 - hazards[offset + step] / atRisk) : 1);
    }
    return (j) => survival[stepsPassed[j]];
  };
}
