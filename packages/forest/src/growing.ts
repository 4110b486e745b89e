import { breathe } from "@tcsurv/core/contracts";
import type { Random } from "@tcsurv/core/numerics";
import type { Binned } from "./binning.ts";
import { type Bag, positionsIn } from "./sampling.ts";
import { Splitter } from "./splitting.ts";
import type { Growth, NodeSplit, Strategy, StrategyMaker } from "./strategies/strategy.ts";
import { type Planes, type Trees, turnHazardsToFalls } from "./trees.ts";

export interface Grown {
  readonly trees: Trees;
  readonly planes?: Planes;
  /** The rows that each tree saw. */
  readonly bags: Bag[];
}

export interface Recipe extends Growth {
  readonly strategy: StrategyMaker;
  readonly drawBag: (tree: number) => Bag;
}

export async function growTrees(
  data: Binned,
  recipe: Recipe,
  random: Random,
  signal?: AbortSignal,
): Promise<Grown> {
  const splitter = new Splitter(data);
  const strategy = recipe.strategy(data, recipe, splitter, random);
  const grower = new Grower(data, recipe.leafSize, splitter, strategy);
  const bags: Bag[] = [];
  while (bags.length < recipe.trees) {
    await breathe(signal);
    const bag = recipe.drawBag(bags.length);
    bags.push(bag);
    grower.growTree(bag);
  }
  const trees = grower.finish();
  const planes = strategy.planes?.();
  if (planes) turnHazardsToFalls(trees);
  return { trees, planes, bags };
}

class Grower {
  private readonly data: Binned;
  private readonly leafSize: number;
  private readonly splitter: Splitter;
  private readonly strategy: Strategy;
  private readonly sample: Int32Array;
  private readonly spare: Int32Array;
  private readonly roots: number[] = [];
  private readonly nodes: number[] = [];
  private readonly leafStarts = [0];
  private readonly leafSteps: number[] = [];
  private readonly leafHazards: number[] = [];

  constructor(data: Binned, leafSize: number, splitter: Splitter, strategy: Strategy) {
    this.data = data;
    this.leafSize = leafSize;
    this.splitter = splitter;
    this.strategy = strategy;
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
      const canSplit = splitter.jumps > 0 && end - start >= 2 * this.leafSize;
      const split = canSplit && this.strategy.find(sample, start, end);
      if (!split) {
        this.addLeaf(node, end > start ? this.data.steps[sample[end - 1]] : 0);
        continue;
      }
      const middle = this.partition(split, start, end);
      const left = nodes.push(0, 0, 0, 0) / 2 - 2;
      nodes[2 * node] = split.label;
      nodes[2 * node + 1] = left;
      pending.push({ node: left, start, end: middle }, { node: left + 1, start: middle, end });
    }
  }

  /** Moves the left side's rows to the front. Both sides stay in order of time. */
  private partition({ bins, bin }: NodeSplit, start: number, end: number): number {
    const { sample, spare } = this;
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
