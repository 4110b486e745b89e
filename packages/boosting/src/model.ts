import type { SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, packed, parseSaved, unpacked } from "@tcsurv/core/contracts";
import { binRows, type Intervals, intervalCurves, intervalEntries } from "@tcsurv/core/data";
import * as v from "valibot";
import { hazardRatios, shapeCount } from "./shapes.ts";
import type { Tree } from "./tree.ts";

export interface BoostingModel extends SavableModel {
  /** How many trees were kept. With none, the curve is Kaplan–Meier's. */
  readonly trees: number;
}

/** The trees' arrays are laid end to end. */
interface BoostingState extends Intervals, Tree {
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
    bins: new Uint8Array(all("bins")),
    values: new Float32Array(all("values")),
  };
}

function scoresOf({ depth, features, bins, values }: BoostingState, row: Uint8Array): number[] {
  const splits = 2 ** depth - 1;
  const scores = [0, 0, 0];
  for (let first = 0, firstValue = 0; first < features.length; first += splits) {
    let node = 0;
    while (node < splits) node = 2 * node + 1 + ((bins[first + node] - row[features[first + node]]) >>> 31);
    for (let shape = 0; shape < shapeCount; shape++)
      scores[shape] += values[firstValue + (node - splits) * shapeCount + shape];
    firstValue += (splits + 1) * shapeCount;
  }
  return scores;
}

export function boostingModel(state: BoostingState): BoostingModel {
  const { cuts, shapes, baseline, depth } = state;
  const model = defineModel({
    columns: cuts.length,
    curves(features, times) {
      const binned = new Uint8Array(cuts.length);
      const ratios = new Float64Array(baseline.length);
      return intervalCurves(state, times, (row) => {
        binRows(features, row, 1, cuts, binned);
        return hazardRatios(shapes, scoresOf(state, binned), 0, ratios).map(
          (ratio, k) => ratio * baseline[k],
        );
      });
    },
    toJSON: () => ({
      kind: "boosting",
      ...state,
      features: packed(state.features),
      bins: packed(state.bins),
      values: packed(state.values),
    }),
  });
  return { ...model, trees: state.features.length / (2 ** depth - 1) };
}

export function decodeBoosting(json: unknown): BoostingModel {
  const schema = v.object({
    ...intervalEntries,
    cuts: v.array(v.pipe(fields.rising, v.maxLength(255))),
    shapes: v.pipe(v.array(fields.numbers), v.length(shapeCount)),
    baseline: v.array(fields.positive),
    depth: fields.integer(1, 8),
    features: fields.text,
    bins: fields.text,
    values: fields.text,
  });
  const saved = parseSaved("boosted model", schema, json);
  const features = unpacked(saved.features, Int32Array);
  const bins = unpacked(saved.bins, Uint8Array);
  const values = unpacked(saved.values, Float32Array);
  const trees = features.length / (2 ** saved.depth - 1);
  checkSaved(
    Number.isInteger(trees) &&
      bins.length === features.length &&
      values.length === trees * 2 ** saved.depth * shapeCount &&
      values.every(Number.isFinite) &&
      features.every((feature) => feature >= 0 && feature < saved.cuts.length) &&
      [saved.baseline, ...saved.shapes].every(({ length }) => length === saved.edges.length),
    "a boosted model's trees do not hang together",
  );
  return boostingModel({ ...saved, features, bins, values });
}
