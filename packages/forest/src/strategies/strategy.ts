import type { Random } from "@tcsurv/core/numerics";
import type { Binned } from "../binning.ts";
import type { Splitter } from "../splitting.ts";
import type { Planes } from "../trees.ts";

export interface Growth {
  readonly trees: number;
  readonly rowsPerTree: number;
  readonly leafSize: number;
  readonly featuresPerSplit: number;
  /** The log-rank score that a split must exceed, for rows of mean weight. */
  readonly minScore: number;
}

/** Rows whose bin is at most `bin` go left, and the node keeps `label`. */
export interface NodeSplit {
  readonly label: number;
  readonly bins: Uint8Array;
  readonly bin: number;
}

/** A way of proposing splits, for the splitter to score. */
export interface Strategy {
  /** For the node of `sample[start…end)`, which the splitter has entered. */
  find(sample: Int32Array, start: number, end: number): NodeSplit | undefined;
  /** What the labels refer to, if they do not speak for themselves. */
  planes?(): Planes;
}

export type StrategyMaker = (data: Binned, growth: Growth, splitter: Splitter, random: Random) => Strategy;

/** Offers features in random order until `count` are accepted. One that is of no use in this node does not use up a try. */
export function drawFeatures(
  features: Int32Array,
  count: number,
  random: Random,
  accept: (feature: number) => boolean,
): void {
  for (let drawn = 0, accepted = 0; drawn < features.length && accepted < count; drawn++) {
    const pick = drawn + random.below(features.length - drawn);
    const feature = features[pick];
    features[pick] = features[drawn];
    features[drawn] = feature;
    if (accept(feature)) accepted++;
  }
}
