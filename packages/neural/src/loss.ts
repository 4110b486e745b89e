import type { Tensor } from "@tensorflow/tfjs-core";
import type { TensorFlow } from "./tensorflow.ts";

type Layers = readonly { readonly weights: Tensor; readonly biases: Tensor }[];

/** Scaled features, and for each interval the weight that failed in it and that survived it. */
export interface Minibatch {
  readonly inputs: Tensor;
  readonly failed: Tensor;
  readonly survived: Tensor;
}

/** The inputs, then each layer's outputs. The last are the logits. */
function forward(tf: TensorFlow, layers: Layers, inputs: Tensor): Tensor[] {
  const values = [inputs];
  layers.forEach(({ weights, biases }, k) => {
    const outputs = tf.add(tf.matMul(values[k], weights), biases);
    values.push(k < layers.length - 1 ? tf.tanh(outputs) : outputs);
  });
  return values;
}

/** Minus the censored log-likelihood. Divided by rows, never by events, so that a batch without events is like any other. */
export function lossOf(tf: TensorFlow, layers: Layers, { inputs, failed, survived }: Minibatch): number {
  const logits = forward(tf, layers, inputs)[layers.length];
  const terms = tf.sub(tf.mul(tf.add(failed, survived), tf.softplus(logits)), tf.mul(failed, logits));
  return tf.sum(terms).dataSync()[0] / inputs.shape[0];
}

/**
 * The gradient of the loss plus ridge / 2 × the squared weights: each layer's weights, then its biases.
 * Written out, since the Node build of tfjs-core registers no gradients of its own.
 */
export function gradientsOf(
  tf: TensorFlow,
  layers: Layers,
  { inputs, failed, survived }: Minibatch,
  ridge: number,
): Tensor[] {
  const values = forward(tf, layers, inputs);
  const expected = tf.mul(tf.add(failed, survived), tf.sigmoid(values[layers.length]));
  let slope = tf.div(tf.sub(expected, failed), inputs.shape[0]);
  const gradients: Tensor[] = [];
  for (let k = layers.length - 1; k >= 0; k--) {
    const { weights } = layers[k];
    gradients.unshift(tf.add(tf.matMul(values[k], slope, true), tf.mul(weights, ridge)), tf.sum(slope, 0));
    if (k > 0) slope = tf.mul(tf.matMul(slope, weights, false, true), tf.sub(1, tf.square(values[k])));
  }
  return gradients;
}
