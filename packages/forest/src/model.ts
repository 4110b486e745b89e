import type { SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, packed, parseSaved, unpacked } from "@tcsurv/core/contracts";
import * as v from "valibot";
import { type ForestState, forestCurves } from "./prediction.ts";
import { arePlanesSound, isSound } from "./trees.ts";

const allPacked = (arrays: object): object =>
  Object.fromEntries(
    Object.entries(arrays).map(([name, array]) => [name, Array.isArray(array) ? array : packed(array)]),
  );

export function forestModel(state: ForestState): SavableModel {
  const { cuts, times, trees, planes } = state;
  return defineModel({
    columns: cuts.length,
    curves: (features, at) => forestCurves(state, features, at),
    toJSON: () => ({
      kind: planes ? "obliqueForest" : "forest",
      cuts,
      times,
      trees: allPacked(trees),
      ...(planes && { planes: allPacked(planes) }),
    }),
  });
}

/** Opens either kind of forest. */
export function decodeForest(json: unknown): SavableModel {
  const { text } = fields;
  const schema = v.object({
    cuts: v.array(v.pipe(fields.rising, v.maxLength(255))),
    times: fields.rising,
    trees: v.object({ roots: text, nodes: text, leafStarts: text, leafSteps: text, leafHazards: text }),
    planes: v.optional(
      v.object({ levels: v.array(fields.numbers), starts: text, features: text, slopes: text, cuts: text }),
    ),
  });
  const { cuts, times, trees: saved, planes: savedPlanes } = parseSaved("forest", schema, json);
  const trees = {
    roots: unpacked(saved.roots, Int32Array),
    nodes: unpacked(saved.nodes, Int32Array),
    leafStarts: unpacked(saved.leafStarts, Int32Array),
    leafSteps: unpacked(saved.leafSteps, Uint8Array),
    leafHazards: unpacked(saved.leafHazards, Float32Array),
  };
  const planes = savedPlanes && {
    levels: savedPlanes.levels,
    starts: unpacked(savedPlanes.starts, Int32Array),
    features: unpacked(savedPlanes.features, Int32Array),
    slopes: unpacked(savedPlanes.slopes, Float32Array),
    cuts: unpacked(savedPlanes.cuts, Float32Array),
  };
  checkSaved(
    isSound(trees, planes?.cuts.length ?? 256 * cuts.length, times.length) &&
      (!planes || arePlanesSound(planes, cuts)),
    "a forest's trees do not hang together",
  );
  return forestModel({ cuts, times, trees, planes });
}
