import { breathe } from "@tcsurv/core/contracts";
import { type Random, range } from "@tcsurv/core/numerics";
import type { Binned } from "./binning.ts";
import { type Bag, bagSampler, positionsIn } from "./sampling.ts";
import { Splitter } from "./splitting.ts";
import type { Trees } from "./trees.ts";

export interface Growth {
  readonly trees: number;
  readonly rowsPerTree: number;
  readonly leafSize: number;
  readonly featuresPerSplit: number;
  /** The log-rank score that a split must exceed, for rows of mean weight. */
  readonly minScore: number;
}

export async function growTrees(
  data: Binned,
  growth: Growth,
  random: Random,
  signal?: AbortSignal,
): Promise<{ trees: Trees; bags: Bag[] }> {
  const grower = new Grower(data, growth, random);
  const drawBag = bagSampler(data, growth.rowsPerTree, random);
  const bags: Bag[] = [];
  while (bags.length < growth.trees) {
    await breathe(signal);
    const bag = drawBag();
    bags.push(bag);
    grower.growTree(bag);
  }
  return { trees: grower.finish(), bags };
}

class Grower {
  private readonly data: Binned;
  private readonly growth: Growth;
  private readonly random: Random;
  private readonly splitter: Splitter;
  private readonly features: Int32Array;
  private readonly sample: Int32Array;
  private readonly spare: Int32Array;
  private readonly roots: number[] = [];
  private readonly nodes: number[] = [];
  private readonly leafStarts = [0];
  private readonly leafSteps: number[] = [];
  private readonly leafHazards: number[] = [];

  constructor(data: Binned, growth: Growth, random: Random) {
    this.data = data;
    this.growth = growth;
    this.random = random;
    this.splitter = new Splitter(data);
    this.features = range(data.bins.length);
    this.sample = new Int32Array(data.rows.length);
    this.spare = new Int32Array(data.rows.length);
  }

  growTree(bag: Bag): void {
    const { nodes, splitter, sample } = this;
    const root = nodes.push(0, 0) / 2 - 1;
    this.roots.push(root);
    const pending = [{ node: root, start: 0, end: positionsIn(bag, sample).length }];
    for (const { node, start, end } of pending) {
      splitter.enter(sample, start, end);
      if (!this.findSplit(start, end)) {
        this.addLeaf(node, end > start ? this.data.steps[sample[end - 1]] : 0);
        continue;
      }
      const middle = this.partition(start, end);
      const left = nodes.push(0, 0, 0, 0) / 2 - 2;
      nodes[2 * node] = (splitter.feature << 8) | splitter.bin;
      nodes[2 * node + 1] = left;
      pending.push({ node: left, start, end: middle }, { node: left + 1, start: middle, end });
    }
  }

  private findSplit(start: number, end: number): boolean {
    const { splitter, features, growth } = this;
    if (splitter.jumps === 0 || end - start < 2 * growth.leafSize) return false;
    // A feature that cannot split this node, such as a rare indicator, does not use up a try.
    for (let drawn = 0, tried = 0; drawn < features.length && tried < growth.featuresPerSplit; drawn++) {
      const pick = drawn + this.random.below(features.length - drawn);
      const feature = features[pick];
      features[pick] = features[drawn];
      features[drawn] = feature;
      if (splitter.consider(feature, this.sample, start, end, growth.leafSize)) tried++;
    }
    return splitter.feature >= 0 && splitter.score > growth.minScore;
  }

  /** Moves the left side's rows to the front. Both sides stay in order of time. */
  private partition(start: number, end: number): number {
    const { sample, spare } = this;
    const { feature, bin } = this.splitter;
    const bins = this.data.bins[feature];
    let left = start;
    let right = 0;
    for (let i = start; i < end; i++) {
      // Written to both sides and kept on one, which avoids a branch that cannot be predicted.
      const row = sample[i];
      const goesRight = (bin - bins[row]) >>> 31;
      sample[left] = row;
      spare[right] = row;
      left += 1 - goesRight;
      right += goesRight;
    }
    for (let i = 0; i < right; i++) sample[left + i] = spare[i];
    return left;
  }

  private addLeaf(node: number, stepsAtRisk: number): void {
    const { jumps, jumpSteps, jumpHazards } = this.splitter;
    this.nodes[2 * node] = stepsAtRisk;
    this.nodes[2 * node + 1] = -this.leafStarts.length;
    for (let k = 0; k < jumps; k++) {
      this.leafSteps.push(jumpSteps[k]);
      this.leafHazards.push(jumpHazards[k]);
    }
    this.leafStarts.push(this.leafSteps.length);
  }

  finish(): Trees {
    return {
      roots: new Int32Array(this.roots),
      nodes: new Int32Array(this.nodes),
      leafStarts: new Int32Array(this.leafStarts),
      leafSteps: new Uint8Array(this.leafSteps),
      leafHazards: new Float32Array(this.leafHazards),
    };
  }
}
