import { scalingOf } from "@tcsurv/core/data";

/** How much of a level is the bin's rank. That keeps a long tail from squeezing the other values together. */
const rankShare = 0.3;

/** The number that stands for each of a feature's bins in a linear combination, with a spread of about 1. */
export function levelsOf(bins: Uint8Array, cuts: readonly number[]): number[] {
  const counts = new Float64Array(cuts.length + 1);
  for (const bin of bins) counts[bin]++;
  const standardised = (values: Float64Array): Float64Array => {
    const { centres, scales } = scalingOf({ values, rows: values.length, columns: 1, names: [] }, counts);
    return values.map((value) => (value - centres[0]) / scales[0] || 0);
  };
  let below = 0;
  const ranks = counts.map((count) => {
    below += count;
    return below - count / 2;
  });
  // An outer bin is taken to be as wide as its neighbour.
  const last = cuts.length - 1;
  const edges = [2 * cuts[0] - cuts[1], ...cuts, 2 * cuts[last] - cuts[last - 1]];
  const middles = standardised(
    counts.map((_, bin) => (cuts.length < 2 ? bin : (edges[bin] + edges[bin + 1]) / 2)),
  );
  return Array.from(standardised(ranks), (rank, bin) =>
    Math.fround(rankShare * rank + (1 - rankShare) * middles[bin]),
  );
}
