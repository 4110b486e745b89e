import type { SavableModel } from "@tcsurv/core";
import { checkSaved, defineModel, fields, parseSaved } from "@tcsurv/core/contracts";
import {
  type Intervals,
  intervalCurves,
  intervalEntries,
  type Scaling,
  sliceFeatures,
  standardise,
} from "@tcsurv/core/data";
import * as v from "valibot";
import { type Layer, logitsOf } from "./network.ts";

interface NeuralState extends Intervals {
  readonly scaling: Scaling;
  readonly layers: Layer[];
}

/** The cumulative hazard of an interval whose chance of an event has this logit. */
const softplus = (logit: number): number => Math.max(logit, 0) + Math.log1p(Math.exp(-Math.abs(logit)));

export function neuralModel(state: NeuralState): SavableModel {
  const { scaling, layers } = state;
  return defineModel({
    columns: scaling.centres.length,
    curves: (features, times) =>
      intervalCurves(state, times, (row) =>
        logitsOf(layers, standardise(sliceFeatures(features, row, 1), scaling)).map(softplus),
      ),
    toJSON: () => ({ kind: "neural", ...state }),
  });
}

/** Rebuilds a network from its toJSON(). It needs no TensorFlow.js. */
export function decodeNeural(json: unknown): SavableModel {
  const schema = v.object({
    scaling: v.object({ centres: fields.numbers, scales: v.array(fields.positive) }),
    ...intervalEntries,
    layers: v.pipe(v.array(v.object({ weights: fields.numbers, biases: fields.numbers })), v.minLength(1)),
  });
  const state = parseSaved("neural model", schema, json);
  const sizes = [state.scaling.centres.length, ...state.layers.map(({ biases }) => biases.length)];
  checkSaved(
    state.scaling.scales.length === sizes[0] &&
      sizes.at(-1) === state.edges.length &&
      state.layers.every(({ weights }, k) => weights.length === sizes[k] * sizes[k + 1]),
    "a neural model's layers do not fit together",
  );
  return neuralModel(state);
}
