import type { SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, packed, parseSaved, unpacked } from "@tcsurv/core/contracts";
import * as v from "valibot";
import { type ForestState, forestCurves } from "./prediction.ts";
import { isSound } from "./trees.ts";

export function forestModel(state: ForestState): SavableModel {
  const { cuts, times, trees } = state;
  return defineModel({
    columns: cuts.length,
    curves: (features, at) => forestCurves(state, features, at),
    toJSON: () => ({
      kind: "forest",
      cuts,
      times,
      trees: Object.fromEntries(Object.entries(trees).map(([name, array]) => [name, packed(array)])),
    }),
  });
}

export function decodeForest(json: unknown): SavableModel {
  const { text } = fields;
  const schema = v.object({
    cuts: v.array(v.pipe(fields.rising, v.maxLength(255))),
    times: fields.rising,
    trees: v.object({ roots: text, nodes: text, leafStarts: text, leafSteps: text, leafHazards: text }),
  });
  const { cuts, times, trees: saved } = parseSaved("forest", schema, json);
  const trees = {
    roots: unpacked(saved.roots, Int32Array),
    nodes: unpacked(saved.nodes, Int32Array),
    leafStarts: unpacked(saved.leafStarts, Int32Array),
    leafSteps: unpacked(saved.leafSteps, Uint8Array),
    leafHazards: unpacked(saved.leafHazards, Float32Array),
  };
  checkSaved(isSound(trees, cuts.length, times.length), "a forest's trees do not hang together");
  return forestModel({ cuts, times, trees });
}
