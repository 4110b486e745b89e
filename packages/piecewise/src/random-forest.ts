import type { FitContext, LearnerOptions } from "@tcsurv/core";
import { breathe, definePart, fields, parseSaved } from "@tcsurv/core/contracts";
import { rowOf } from "@tcsurv/core/data";
import { countAtMost, createRandom, defaultSeed, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import type { FittedRegressor, RegressionData, Regressor } from "./regressor.ts";

/** The options of `randomForestRegressor`. */
export interface RandomForestRegressorOptions extends LearnerOptions {
  /** @default 50 */
  readonly trees?: number;
  /** Rows drawn for each tree. The library's time grows with the square of this. @default 500 */
  readonly rowsPerTree?: number;
  /** A node with this many rows or fewer is not split. @default 30 */
  readonly nodeSize?: number;
}

/** A leaf's value, or a split that sends values below the cut to the left. */
type Tree =
  number | { readonly feature: number; readonly cut: number; readonly left: Tree; readonly right: Tree };

/** A node as `ml-random-forest` keeps it. */
interface LibraryNode {
  readonly splitColumn: number;
  readonly splitValue: number;
  readonly distribution: number;
  /** The error that its best split leaves. */
  readonly gain?: number;
  readonly left?: LibraryNode;
  readonly right?: LibraryNode;
}

/** The regression forest of `ml-random-forest`, as a regressor for `piecewise`. */
export function randomForestRegressor(options: RandomForestRegressorOptions = {}): Regressor {
  const schema = {
    trees: v.optional(fields.integer(1), 50),
    rowsPerTree: v.optional(fields.integer(2), 500),
    nodeSize: v.optional(fields.integer(1), 30),
  };
  return definePart(
    { kind: "randomForestRegressor", factory: randomForestRegressor, options, schema },
    (settings) => ({
      fit: (data: RegressionData, context: FitContext) => growForest(data, settings, context),
    }),
  );
}

async function growForest(
  { features, targets, weights }: RegressionData,
  settings: Required<Omit<RandomForestRegressorOptions, "name">>,
  { seed = defaultSeed, signal }: FitContext,
): Promise<FittedRegressor> {
  const { RandomForestRegression } = await import("ml-random-forest");
  const random = createRandom(seed);
  const cumulative = weights.slice();
  for (let i = 1; i < cumulative.length; i++) cumulative[i] += cumulative[i - 1];
  const drawRow = (): number => countAtMost(cumulative, random.uniform() * cumulative[cumulative.length - 1]);

  // The library takes no weights, so it grows one tree at a time on rows drawn in proportion to them.
  const trees: Tree[] = [];
  while (trees.length < settings.trees) {
    await breathe(signal);
    const rows = Array.from({ length: Math.min(settings.rowsPerTree, features.rows) }, drawRow);
    const outcomes = rows.map((row) => targets[row]);
    if (new Set(outcomes).size === 1) {
      trees.push(outcomes[0]);
      continue;
    }
    const forest = new RandomForestRegression({
      nEstimators: 1,
      maxFeatures: features.columns,
      replacement: false,
      useSampleBagging: false,
      noOOB: true,
      seed: random.below(2 ** 31),
      // The library calls the error that is left a gain, and would refuse a split that leaves none.
      treeOptions: { minNumSamples: settings.nodeSize, gainThreshold: -1 },
    });
    forest.train(
      rows.map((row) => [...rowOf(features, row)]),
      outcomes,
    );
    const grown = forest as unknown as { estimators: { root: LibraryNode }[]; indexes: number[][] };
    const { root } = grown.estimators[0];
    const columns = grown.indexes[0];
    if (root.gain !== 0) {
      trees.push(plainTree(root, columns));
      continue;
    }
    // At the root it refuses such a split whatever the threshold, so that tree is finished here.
    const feature = columns[root.splitColumn];
    const cut = root.splitValue;
    const outcomeOn = (isLeft: boolean): number =>
      outcomes[rows.findIndex((row) => rowOf(features, row)[feature] < cut === isLeft)];
    trees.push({ feature, cut, left: outcomeOn(true), right: outcomeOn(false) });
  }
  return fittedForest(trees);
}

function plainTree(
  { left, right, splitColumn, splitValue, distribution }: LibraryNode,
  columns: number[],
): Tree {
  if (!left || !right) return distribution;
  return {
    feature: columns[splitColumn],
    cut: splitValue,
    left: plainTree(left, columns),
    right: plainTree(right, columns),
  };
}

function fittedForest(trees: Tree[]): FittedRegressor {
  const leafOf = (tree: Tree, x: Float64Array): number =>
    typeof tree === "number" ? tree : leafOf(x[tree.feature] < tree.cut ? tree.left : tree.right, x);
  return {
    predict: (features) =>
      Array.from(
        { length: features.rows },
        (_, row) => sum(trees.map((tree) => leafOf(tree, rowOf(features, row)))) / trees.length,
      ),
    toJSON: () => ({ kind: "randomForestRegressor", trees }),
  };
}

export function decodeRandomForest(json: unknown): FittedRegressor {
  const tree: v.GenericSchema<Tree> = v.lazy(() =>
    v.union([
      fields.finite,
      v.object({ feature: fields.integer(0), cut: fields.finite, left: tree, right: tree }),
    ]),
  );
  return fittedForest(
    parseSaved("regression forest", v.object({ trees: v.pipe(v.array(tree), v.minLength(1)) }), json).trees,
  );
}
