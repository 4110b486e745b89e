import type { SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, packed, parseSaved, unpacked } from "@tcsurv/core/contracts";
import { type Intervals, intervalCurves, intervalEntries } from "@tcsurv/core/data";
import { range, sum } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { binCount, binOf, type TreeInput } from "./inputs.ts";
import { hazardRatios, shapeCount } from "./shapes.ts";
import { sendRight, sideOf, type Tree } from "./tree.ts";

export interface BoostingModel extends SavableModel {
  /** How many trees were kept. With none, the curve is Kaplan–Meier's. */
  readonly trees: number;
}

/** The trees' arrays are laid end to end. */
interface BoostingState extends Intervals, Tree {
  readonly inputs: readonly TreeInput[];
  readonly cuts: number[][];
  readonly shapes: number[][];
  /** Each interval's cumulative hazard, for a row whose scores are 0. */
  readonly baseline: number[];
  readonly depth: number;
}

export function joinTrees(trees: readonly Tree[]): Tree {
  const all = (part: keyof Tree): number[] => trees.flatMap((tree) => [...tree[part]]);
  return {
    features: new Int32Array(all("features")),
    sides: new Int32Array(all("sides")),
    values: new Float32Array(all("values")),
  };
}

function scoresOf({ depth, features, sides, values }: BoostingState, row: Uint8Array): number[] {
  const splits = 2 ** depth - 1;
  const scores = [0, 0, 0];
  for (let first = 0, firstValue = 0; first < features.length; first += splits) {
    let node = 0;
    while (node < splits) node = 2 * node + 1 + sideOf(sides, first + node, row[features[first + node]]);
    for (let shape = 0; shape < shapeCount; shape++)
      scores[shape] += values[firstValue + (node - splits) * shapeCount + shape];
    firstValue += (splits + 1) * shapeCount;
  }
  return scores;
}

export function boostingModel(state: BoostingState): BoostingModel {
  const { inputs, cuts, shapes, baseline, depth } = state;
  const model = defineModel({
    columns: sum(inputs.map(({ indicators = 1 }) => indicators)),
    curves(features, times) {
      const binned = new Uint8Array(cuts.length);
      const ratios = new Float64Array(baseline.length);
      return intervalCurves(state, times, (row) => {
        for (let j = 0; j < inputs.length; j++) binned[j] = binOf(inputs[j], cuts[j], features, row);
        return hazardRatios(shapes, scoresOf(state, binned), 0, ratios).map(
          (ratio, k) => ratio * baseline[k],
        );
      });
    },
    toJSON: () => ({
      kind: "boosting",
      ...state,
      features: packed(state.features),
      sides: packed(state.sides),
      values: packed(state.values),
    }),
  });
  return { ...model, trees: state.features.length / (2 ** depth - 1) };
}

/** Rebuilds a boosted model from its toJSON(). */
export function decodeBoosting(json: unknown): BoostingModel {
  const schema = v.object({
    ...intervalEntries,
    cuts: v.array(v.pipe(fields.rising, v.maxLength(binCount - 1))),
    shapes: v.pipe(v.array(fields.numbers), v.length(shapeCount)),
    baseline: v.array(fields.positive),
    depth: fields.integer(1, 8),
    features: fields.text,
    inputs: v.optional(
      v.array(
        v.object({ feature: fields.integer(0), indicators: v.optional(fields.integer(1, binCount - 1)) }),
      ),
    ),
    sides: v.optional(fields.text),
    bins: v.optional(fields.text),
    values: fields.text,
  });
  const { bins, ...saved } = parseSaved("boosted model", schema, json);
  const features = unpacked(saved.features, Int32Array);
  const sides =
    saved.sides === undefined
      ? sidesBeyond(unpacked(bins ?? "", Uint8Array))
      : unpacked(saved.sides, Int32Array);
  const inputs: TreeInput[] = saved.inputs ?? saved.cuts.map((_, feature) => ({ feature }));
  const endOf = ({ feature, indicators = 1 }: TreeInput): number => feature + indicators;
  const values = unpacked(saved.values, Float32Array);
  const trees = features.length / (2 ** saved.depth - 1);
  checkSaved(
    Number.isInteger(trees) &&
      sides.length === 2 * features.length &&
      inputs.length === saved.cuts.length &&
      inputs.every(({ feature }, j) => feature === (j > 0 ? endOf(inputs[j - 1]) : 0)) &&
      values.length === trees * 2 ** saved.depth * shapeCount &&
      values.every(Number.isFinite) &&
      features.every((feature) => feature >= 0 && feature < saved.cuts.length) &&
      [saved.baseline, ...saved.shapes].every(({ length }) => length === saved.edges.length),
    "a boosted model's trees do not hang together",
  );
  return boostingModel({ ...saved, inputs, features, sides, values });
}

/** A saved model without `sides` has no categories, and gives for each node the last bin that goes left. */
function sidesBeyond(lastLeft: Uint8Array): Int32Array {
  const sides = new Int32Array(2 * lastLeft.length);
  for (const [node, bin] of lastLeft.entries()) sendRight(sides, node, range(binCount).subarray(bin + 1));
  return sides;
}
