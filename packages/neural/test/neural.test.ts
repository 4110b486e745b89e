import { neural } from "@tcsurv/neural";
import { expect, test, vi } from "vitest";
import { simulated } from "../../../test/support/data.ts";
import { loadTensorFlow } from "../src/tensorflow.ts";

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
  expect(model.survival(data.features, [2]).every((value) => value > 0.3 && value < 1)).toBe(true);
});

test("without TensorFlow, the error gives the install command", async () => {
  vi.resetModules();
  vi.doMock("@tensorflow/tfjs-core", () => Promise.reject(new Error("not installed")));
  const fresh = await import("../src/tensorflow.ts");
  await expect(fresh.loadTensorFlow()).rejects.toThrow("npm install @tensorflow/tfjs-core");
});
