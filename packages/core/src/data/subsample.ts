import { gather, groupRows, mean, range, sum } from "../numerics/arrays.ts";
import { defaultSeed, deriveSeed, uniformOf } from "../numerics/random.ts";
import type { CaseData } from "./cases.ts";
import { type SurvivalData, selectCases } from "./survival-data.ts";

/** Some rows, in the order given, and the weight that each stands for. */
export interface Subsample {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
}

/** Beyond this mean size, a few whole clusters would stand for the rest worse than some rows of each do. */
const mostWholeCluster = 5;

/**
 * At most `most` of the rows, at random, with the total weight of them all. A row's chance follows its weight
 * (priority sampling, after Duffield, Lund and Thorup), and small clusters stay whole. Its luck depends only on its
 * number, the `purpose` and the seed, so sets of rows that overlap give samples that overlap.
 */
export function subsample(
  { weights, clusters }: Partial<Pick<SurvivalData, "weights" | "clusters">>,
  among: Int32Array,
  most: number,
  purpose: string,
  seed: number = defaultSeed,
): Subsample {
  const own = weights ? gather(weights, among) : new Float64Array(among.length).fill(1);
  if (among.length <= most) return { rows: among, weights: own };
  const members = [...groupRows(clusters ? gather(clusters, among) : []).values()];
  const isWhole = sum(members.map(({ length }) => length ** 2)) <= mostWholeCluster * among.length;
  const units = among.slice();
  const sizes = own.slice();
  for (const places of isWhole ? members : []) {
    const size = mean(gather(own, places));
    for (const i of places) {
      units[i] = among[places[0]];
      sizes[i] = size;
    }
  }
  const key = deriveSeed(seed, purpose);
  const priorities = sizes.map((size, i) => size / uniformOf(key, units[i]));
  const threshold = priorities.toSorted()[among.length - most - 1];
  const kept = range(among.length).filter((i) => priorities[i] > threshold);

  // A row that was sure to be taken stands for itself, and the others share what is left.
  const scaled = Float64Array.from(kept, (i) => (sizes[i] < threshold ? own[i] / sizes[i] : 0));
  const unit = sum(own.filter((_, i) => sizes[i] < threshold)) / sum(scaled);
  return {
    rows: gather(among, kept),
    weights: scaled.map((share, k) => (share > 0 ? share * unit : own[kept[k]])),
  };
}

/** The sampled rows with the weights that they stand for. A sample of lots is worth no more than that many rows. */
export function selectSubsample<Data extends CaseData>(data: Data, { rows, weights }: Subsample): Data {
  return {
    ...selectCases(data, rows),
    weights,
    ...(rows.length < data.time.length && { counts: undefined }),
  };
}
