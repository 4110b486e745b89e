import type { Trees } from "./trees.ts";

/** Copies of the fuller leaves with a hazard for every step, which add up several times faster than their lists. */
export interface DenseLeaves {
  readonly width: number;
  /** Where each leaf's copy starts. 0, where there is a row of zeros, if it has none. */
  readonly starts: Int32Array;
  readonly hazards: Float32Array;
}

const copies = new WeakMap<Trees, DenseLeaves>();

export function denseLeavesOf(trees: Trees, width: number): DenseLeaves {
  const known = copies.get(trees);
  if (known) return known;
  const { leafStarts, leafSteps, leafHazards } = trees;
  let end = width;
  const starts = leafStarts.subarray(1).map((next, leaf) => {
    if (8 * (next - leafStarts[leaf]) < width) return 0;
    end += width;
    return end - width;
  });
  const hazards = new Float32Array(end);
  starts.forEach((start, leaf) => {
    if (start === 0) return;
    for (let entry = leafStarts[leaf]; entry < leafStarts[leaf + 1]; entry++)
      hazards[start + leafSteps[entry]] = leafHazards[entry];
  });
  copies.set(trees, { width, starts, hazards });
  return { width, starts, hazards };
}

/** How many trees are added in one pass over a row's steps. */
export const groupSize = 8;

/** Adds to each row's totals the leaves that it reached in a group of trees; −1 stands for none. */
export function addLeaves(
  { nodes, leafStarts, leafSteps, leafHazards }: Trees,
  dense: DenseLeaves,
  group: readonly Int32Array[],
  rows: number,
  hazards: Float64Array,
  exits: Int32Array,
): void {
  const { width, starts } = dense;
  const found = new Int32Array(groupSize);
  for (let row = 0; row < rows; row++) {
    const offset = row * width;
    let count = 0;
    for (let k = 0; k < group.length; k++) {
      const node = group[k][row];
      if (node < 0) continue;
      const leaf = ~nodes[2 * node + 1];
      exits[offset + nodes[2 * node]]++;
      if (starts[leaf] > 0) found[count++] = starts[leaf];
      else
        for (let entry = leafStarts[leaf]; entry < leafStarts[leaf + 1]; entry++)
          hazards[offset + leafSteps[entry]] += leafHazards[entry];
    }
    if (count === 0) continue;
    while (count < groupSize) found[count++] = 0;
    addEight(dense.hazards, found, width, hazards, offset);
  }
}

function addEight(
  from: Float32Array,
  starts: Int32Array,
  width: number,
  to: Float64Array,
  offset: number,
): void {
  const a = starts[0];
  const b = starts[1];
  const c = starts[2];
  const d = starts[3];
  const e = starts[4];
  const f = starts[5];
  const g = starts[6];
  const h = starts[7];
  // `| 0` spares the checks for overflow.
  for (let j = 0; j < width; j++) {
    to[(offset + j) | 0] +=
      from[(a + j) | 0] +
      from[(b + j) | 0] +
      (from[(c + j) | 0] + from[(d + j) | 0]) +
      (from[(e + j) | 0] + from[(f + j) | 0] + (from[(g + j) | 0] + from[(h + j) | 0]));
  }
}
