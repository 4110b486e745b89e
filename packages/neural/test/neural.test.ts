import { featureMatrix } from "@tcsurv/core";
import { neural } from "@tcsurv/neural";
import { drawSample, exponentialLaw, trueCurves } from "@tcsurv/studies";
import { expect, test, vi } from "vitest";
import { rootMeanSquare, simulated } from "../../../test/support/data.ts";
import { expectClose, expectEvery } from "../../../test/support/expect.ts";
import { gradientsOf, lossOf } from "../src/loss.ts";
import { loadTensorFlow } from "../src/tensorflow.ts";

test("back-propagation gives the loss's numerical gradient", async () => {
  const tf = await loadTensorFlow();
  const layersOf = (p) =>
    [0, 6].map((at) => ({
      weights: tf.tensor2d(p.slice(at, at + 4), [2, 2]),
      biases: tf.tensor1d(p.slice(at + 4, at + 6)),
    }));
  const batch = {
    inputs: tf.tensor2d([
      [1, -0.5],
      [0.2, 0.8],
      [-1, 0.1],
    ]),
    failed: tf.tensor2d([
      [2, 0],
      [0, 1],
      [0, 0],
    ]),
    survived: tf.tensor2d([
      [0, 0],
      [1, 0],
      [1, 0.4],
    ]),
  };
  const at = Array.from({ length: 12 }, (_, j) => Math.sin(j + 1));
  const loss = (j, shift) => lossOf(tf, layersOf(at.with(j, at[j] + shift)), batch);
  expectClose(
    gradientsOf(tf, layersOf(at), batch, 0.3).flatMap((gradient) => [...gradient.dataSync()]),
    at.map((value, j) => (loss(j, 0.01) - loss(j, -0.01)) / 0.02 + (j % 6 < 4 ? 0.3 * value : 0)),
    1e-3,
  );
});

test("training finds an effect that no straight line can, and is far closer to the truth than at its start", async () => {
  const valley = {
    name: "valley",
    features: 1,
    event: ([w]) => exponentialLaw(0.1 * Math.exp(0.7 * (w - 2) ** 2)),
    censoring: () => exponentialLaw(0.05),
  };
  const { data } = drawSample(valley, 2000, 1);
  const features = featureMatrix([[0.3], [1], [2], [3], [3.7]]);
  const times = [1, 3, 6];
  const errorOf = async (options) =>
    rootMeanSquare(
      (await neural(options).fit(data)).survival(features, times),
      trueCurves(valley).survival.survival(features, times),
    );
  expect(await errorOf({})).toBeLessThan(0.04);
  expect(await errorOf({ learningRate: 1e-30 })).toBeGreaterThan(0.15);
});

test("repeated fits leave no tensor behind, nor does an aborted one", async () => {
  const tf = await loadTensorFlow();
  const data = simulated(3, 200);
  const before = tf.memory().numTensors;
  for (const seed of [1, 2]) await neural({ epochs: 3 }).fit(data, { seed });
  const endless = neural({ epochs: 1e9, patience: 1e9 });
  await expect(endless.fit(data, { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
    code: "aborted",
  });
  expect(tf.memory().numTensors).toBe(before);
});

test("batches without events are harmless", async () => {
  const data = simulated("rare-events", 300);
  const model = await neural({ batchSize: 4, epochs: 3 }).fit(data);
  expectEvery(model.survival(data.features, [2]), (value) => value > 0.3 && value < 1);
});

test("without TensorFlow, the error gives the install command", async () => {
  vi.resetModules();
  vi.doMock("@tensorflow/tfjs-core", () => Promise.reject(new Error("not installed")));
  const fresh = await import("../src/tensorflow.ts");
  await expect(fresh.loadTensorFlow()).rejects.toThrow("npm install @tensorflow/tfjs-core");
});
