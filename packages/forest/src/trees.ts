/** A whole forest in flat arrays. */
export interface Trees {
  /** Each tree's first node. */
  readonly roots: Int32Array;
  /**
   * Two numbers a node. A split has (feature × 256 + bin, left child), and its right child follows
   * the left. A leaf has (the number of steps for which it has rows at risk, −1 − leaf index).
   */
  readonly nodes: Int32Array;
  /** Leaf i owns the entries from `leafStarts[i]` to `leafStarts[i + 1]` of the next two arrays. */
  readonly leafStarts: Int32Array;
  readonly leafSteps: Uint8Array;
  /** Nelson–Aalen increments. */
  readonly leafHazards: Float32Array;
}

/** Whether every walk ends in a leaf and every read is in range. Children must follow their parents. */
export function isSound(
  { roots, nodes, leafStarts, leafSteps, leafHazards }: Trees,
  features: number,
  steps: number,
): boolean {
  const count = nodes.length / 2;
  for (let node = 0; node < count; node++) {
    const [label, link] = [nodes[2 * node], nodes[2 * node + 1]];
    const fits =
      link < 0
        ? label <= steps && ~link + 1 < leafStarts.length
        : label >>> 8 < features && link > node && link + 1 < count;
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
