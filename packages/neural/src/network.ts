import type { Random } from "@tcsurv/core/numerics";

/** A dense layer. Input i feeds output j through `weights[i * biases.length + j]`. */
export interface Layer {
  readonly weights: number[];
  readonly biases: number[];
}

/** The last layer starts with no weights, so that the untrained network gives the marginal hazards. */
export function initialLayers(
  inputs: number,
  hidden: readonly number[],
  logits: number[],
  random: Random,
): Layer[] {
  const sizes = [inputs, ...hidden];
  const layers = hidden.map((outputs, k) => ({
    weights: Array.from({ length: sizes[k] * outputs }, () => random.normal() * Math.sqrt(1 / sizes[k])),
    biases: Array.from({ length: outputs }, () => random.normal() / 2),
  }));
  return [...layers, { weights: new Array(sizes[hidden.length] * logits.length).fill(0), biases: logits }];
}

/** The forward pass in plain code, so that a fitted model needs no TensorFlow. */
export function logitsOf(layers: readonly Layer[], inputs: Float64Array): Float64Array {
  return layers.reduce((values, { weights, biases }, k) => {
    const outputs = Float64Array.from(biases);
    for (let i = 0; i < values.length; i++) {
      for (let j = 0; j < outputs.length; j++) outputs[j] += values[i] * weights[i * outputs.length + j];
    }
    return k < layers.length - 1 ? outputs.map(Math.tanh) : outputs;
  }, inputs);
}
