import type { Features } from "@tcsurv/core";
import { type BinnedFeatures, binFeatures, selectColumns } from "@tcsurv/core/data";
import { countBelow, range } from "@tcsurv/core/numerics";

export const binCount = 64;

/** What a tree can split on: a feature in bins, or the indicators of a category, whose levels are its bins. */
export interface TreeInput {
  /** The index of its first feature. */
  readonly feature: number;
  /** For a category: how many indicators it has. A row with none of them is in bin 0. */
  readonly indicators?: number;
}

/** With fewer indicators, a tree does as well by splitting on one at a time. */
const fewestIndicators = 3;

/** Neighbouring features that are all 0 or 1, and never 1 together, are taken for one category. */
export function inputsOf({ values, rows, columns }: Features): TreeInput[] {
  const inputs: TreeInput[] = [];
  const isTaken = new Uint8Array(rows);
  const joins = (j: number): boolean => {
    for (let row = 0; row < rows; row++) {
      const value = values[row * columns + j];
      if (value !== 0 && (value !== 1 || isTaken[row]++ > 0)) return false;
    }
    return true;
  };
  for (let feature = 0; feature < columns; ) {
    let indicators = 0;
    isTaken.fill(0);
    while (indicators < binCount - 1 && feature + indicators < columns && joins(feature + indicators))
      indicators++;
    inputs.push(indicators < fewestIndicators ? { feature } : { feature, indicators });
    feature += inputs[inputs.length - 1].indicators ?? 1;
  }
  return inputs;
}

/** `cuts` are those of the input, and there are none for a category. */
export function binOf(
  { feature, indicators }: TreeInput,
  cuts: readonly number[],
  { values, columns }: Features,
  row: number,
): number {
  const at = row * columns + feature;
  if (indicators === undefined) return countBelow(cuts, values[at]);
  for (let level = 0; level < indicators; level++) if (values[at + level] > 0.5) return level + 1;
  return 0;
}

/** Each input's cuts, and its bin for every row. */
export function binInputs(features: Features, inputs: readonly TreeInput[]): BinnedFeatures {
  const everyRow = range(features.rows);
  const binned = inputs.map((input) =>
    input.indicators
      ? { cuts: [[]], bins: [Uint8Array.from(everyRow, (row) => binOf(input, [], features, row))] }
      : binFeatures(selectColumns(features, [input.feature]), everyRow, binCount),
  );
  return { cuts: binned.map(({ cuts }) => cuts[0]), bins: binned.map(({ bins }) => bins[0]) };
}
