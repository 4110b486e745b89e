// The neural learner's time on WebAssembly and on the back end that it picks. scripts/test-tfjs-node.sh runs this.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { featureMatrix, survivalData } from "@tcsurv/core";
import { createRandom } from "@tcsurv/core/numerics";
import { neural } from "@tcsurv/neural";
import tf from "@tensorflow/tfjs-core";

async function fitOnce(rows, hidden, isWasm) {
  if (isWasm) await import("@tensorflow/tfjs-backend-wasm");
  const random = createRandom(1);
  const values = Array.from({ length: rows }, () => Array.from({ length: 10 }, () => random.uniform()));
  const time = values.map(([x]) => -Math.log(random.uniform()) * Math.exp(2 * x));
  const data = survivalData({ time, event: time.map(() => 1), features: featureMatrix(values) });
  const started = performance.now();
  const model = await neural({ hidden, epochs: 5 }).fit(data, { seed: 1 });
  const seconds = (performance.now() - started) / 1000;
  return {
    backEnd: tf.getBackend(),
    seconds,
    curve: [...model.survival(featureMatrix(values.slice(0, 20)), [1, 3])],
  };
}

const [first, ...rest] = process.argv.slice(2);
if (first === "--one") console.log(JSON.stringify(await fitOnce(...JSON.parse(rest[0]))));
else {
  for (const rows of first ? [first, ...rest].map(Number) : [1000, 10_000, 100_000]) {
    for (const hidden of [[32], [256, 256]]) {
      const [wasm, picked] = [true, false].map((isWasm) => {
        const args = ["back-ends.js", "--one", JSON.stringify([rows, hidden, isWasm])];
        return JSON.parse(execFileSync(process.execPath, args, { stdio: "pipe" }));
      });
      const gap = Math.max(...wasm.curve.map((chance, k) => Math.abs(chance - picked.curve[k])));
      const times = [wasm, picked].map(({ backEnd, seconds }) => `${backEnd} ${seconds.toFixed(1)} s`);
      console.log(`${rows} rows, hidden ${hidden}: ${times.join(", ")}; curves within ${gap.toPrecision(2)}`);
      assert(gap < 0.05);
    }
  }
}
