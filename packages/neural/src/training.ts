import { breathe } from "@tcsurv/core/contracts";
import type { Random } from "@tcsurv/core/numerics";
import type { Tensor2D } from "@tensorflow/tfjs-core";
import { gradientsOf, lossOf, type Minibatch } from "./loss.ts";
import type { Layer } from "./network.ts";
import type { TensorFlow } from "./tensorflow.ts";

/** Row by row: the scaled features, and for each interval the weight that failed in it and that survived it. */
export interface Examples {
  readonly inputs: Float64Array;
  readonly failed: Float64Array;
  readonly survived: Float64Array;
  readonly trainingRows: Int32Array;
  readonly validationRows: Int32Array;
}

export interface Schedule {
  readonly epochs: number;
  readonly patience: number;
  readonly batchSize: number;
  readonly learningRate: number;
  readonly ridge: number;
}

/** Adam on the censored likelihood. Returns the layers of the epoch that did best on the validation rows. */
export async function train(
  tf: TensorFlow,
  start: Layer[],
  examples: Examples,
  schedule: Schedule,
  random: Random,
  signal?: AbortSignal,
): Promise<Layer[]> {
  const { trainingRows, validationRows } = examples;
  const rows = trainingRows.length + validationRows.length;
  const layers = tf.tidy(() =>
    start.map(({ weights, biases }) => ({
      weights: tf.variable(tf.tensor2d(weights, [weights.length / biases.length, biases.length])),
      biases: tf.variable(tf.tensor1d(biases)),
    })),
  );
  const variables = layers.flatMap(({ weights, biases }) => [weights, biases]);
  const optimiser = tf.train.adam(schedule.learningRate);

  const pick = (values: Float64Array, batch: Int32Array): Tensor2D => {
    const width = values.length / rows;
    const picked = new Float32Array(batch.length * width);
    for (let i = 0; i < batch.length; i++)
      picked.set(values.subarray(batch[i] * width, (batch[i] + 1) * width), i * width);
    return tf.tensor2d(picked, [batch.length, width]);
  };
  const batchOf = (batch: Int32Array): Minibatch => ({
    inputs: pick(examples.inputs, batch),
    failed: pick(examples.failed, batch),
    survived: pick(examples.survived, batch),
  });
  const validate = (): number => tf.tidy(() => lossOf(tf, layers, batchOf(validationRows)));

  try {
    let best = { layers: start, loss: validate(), epoch: 0 };
    for (let epoch = 1; epoch <= schedule.epochs && epoch <= best.epoch + schedule.patience; epoch++) {
      await breathe(signal);
      random.shuffle(trainingRows);
      for (let first = 0; first < trainingRows.length; first += schedule.batchSize) {
        const batch = trainingRows.subarray(first, first + schedule.batchSize);
        tf.tidy(() => {
          const gradients = gradientsOf(tf, layers, batchOf(batch), schedule.ridge / trainingRows.length);
          optimiser.applyGradients(variables.map(({ name }, k) => ({ name, tensor: gradients[k] })));
        });
      }
      const validation = validate();
      if (validation < best.loss) {
        best = {
          epoch,
          loss: validation,
          layers: layers.map(({ weights, biases }) => ({
            weights: [...weights.dataSync()],
            biases: [...biases.dataSync()],
          })),
        };
      }
    }
    return best.layers;
  } finally {
    optimiser.dispose();
    tf.dispose(variables);
  }
}
