/** A whole forest in flat arrays. */
export interface Trees {
  /** Each tree's first node. */
  readonly roots: Int32Array;
  /**
   * Two numbers a node. A split has (feature × 256 + bin, left child), or (plane, left child) if it is oblique, and
   * its right child follows the left. A leaf has (the number of steps for which it has rows at risk, −1 − leaf index).
   */
  readonly nodes: Int32Array;
  /** Leaf i owns the entries from `leafStarts[i]` to `leafStarts[i + 1]` of the next two arrays. */
  readonly leafStarts: Int32Array;
  readonly leafSteps: Uint8Array;
  /** Nelson–Aalen increments, from the last to the first. In an oblique forest, the falls of the leaf's Kaplan–Meier curve. */
  readonly leafHazards: Float32Array;
}

/** Turns each leaf's increments into the falls of its curve, in place. */
export function turnHazardsToFalls({ leafStarts, leafHazards }: Trees): void {
  for (let leaf = 1; leaf < leafStarts.length; leaf++) {
    for (let entry = leafStarts[leaf] - 1, survival = 1; entry >= leafStarts[leaf - 1]; entry--) {
      const hazard = leafHazards[entry];
      leafHazards[entry] = survival * hazard;
      survival *= 1 - hazard;
    }
  }
}

/** The splits of an oblique forest. A row goes left if Σ slope × level of its bin is at most the cut. */
export interface Planes {
  /** By feature and bin. */
  readonly levels: number[][];
  /** Plane i owns the entries from `starts[i]` to `starts[i + 1]` of the next two arrays. */
  readonly starts: Int32Array;
  readonly features: Int32Array;
  readonly slopes: Float32Array;
  readonly cuts: Float32Array;
}

export function arePlanesSound(
  { levels, starts, features, slopes, cuts }: Planes,
  binCuts: number[][],
): boolean {
  return (
    binCuts.every(({ length }, j) => levels[j]?.length === length + 1) &&
    starts.length === cuts.length + 1 &&
    slopes.length === features.length &&
    starts.every((start) => start >= 0 && start <= features.length) &&
    features.every((feature) => feature >= 0 && feature < binCuts.length)
  );
}

/** Whether every walk ends in a leaf and every read is in range. Children must follow their parents. */
export function isSound(
  { roots, nodes, leafStarts, leafSteps, leafHazards }: Trees,
  labels: number,
  steps: number,
): boolean {
  const count = nodes.length / 2;
  for (let node = 0; node < count; node++) {
    const label = nodes[2 * node];
    const link = nodes[2 * node + 1];
    const fits =
      link < 0
        ? label <= steps && ~link + 1 < leafStarts.length
        : label < labels && link > node && link + 1 < count;
    if (label < 0 || !fits) return false;
  }
  for (let entry = 0; entry < leafSteps.length; entry++) {
    if (!(leafSteps[entry] < steps && leafHazards[entry] >= 0 && leafHazards[entry] <= 1)) return false;
  }
  return (
    roots.length > 0 &&
    roots.every((root) => root >= 0 && root < count) &&
    leafStarts.every((start) => start >= 0 && start <= leafSteps.length)
  );
}
