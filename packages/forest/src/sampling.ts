import { groupRows, type Random, range } from "@tcsurv/core/numerics";
import type { Binned } from "./binning.ts";

/** A set of positions, one bit each. */
export type Bag = Int32Array;

export function inBag(bag: Bag, position: number): boolean {
  return (bag[position >>> 5] & (1 << position)) !== 0;
}

/** The positions in a bag, rising, and so in order of time. */
export function positionsIn(bag: Bag, out: Int32Array): Int32Array {
  let count = 0;
  for (let word = 0; word < bag.length; word++) {
    for (let bits = bag[word]; bits !== 0; bits &= bits - 1)
      out[count++] = 32 * word + 31 - Math.clz32(bits & -bits);
  }
  return out.subarray(0, count);
}

/**
 * Draws bags of about `size` rows without replacement. Whole clusters are drawn, so that out of bag means unseen.
 * With `folds`, the trees take turns to leave out one fold, so that every row is out of some bag.
 */
export function bagSampler(
  { rows, clusters }: Binned,
  size: number,
  random: Random,
  folds?: number,
): (tree: number) => Bag {
  const groups = clusters && [...groupRows(clusters).values()];
  const units = range(groups?.length ?? rows.length);
  const count = Math.max(1, Math.floor((units.length * size) / rows.length)) || 0;
  if (folds) random.shuffle(units);
  return (tree) => {
    const bag = new Int32Array(Math.ceil(rows.length / 32));
    const pool = folds ? units.filter((_, i) => i % folds !== tree % folds) : units;
    const drawn = Math.min(count, pool.length);
    random.shuffle(pool, drawn);
    for (let i = 0; i < drawn; i++) {
      if (groups) for (const position of groups[pool[i]]) bag[position >>> 5] |= 1 << position;
      else bag[pool[i] >>> 5] |= 1 << pool[i];
    }
    return bag;
  };
}

/** Whether some row is in every bag, and so has no out-of-bag curve. */
export function shareARow(bags: readonly Bag[]): boolean {
  return bags[0].some((_, word) => bags.reduce((common, bag) => common & bag[word], -1) !== 0);
}
