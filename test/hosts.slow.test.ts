import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { fit } from "tcsurv";
import { expect, test } from "vitest";
import { patients, temporaryFolder, workbook } from "./support/files.ts";

const folder = temporaryFolder();
symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
const rows = patients(120);
const columns = { time: "days", event: "died" };

function write(name, source) {
  writeFileSync(join(folder, name), source);
  return join(folder, name);
}

/** What a program prints, as JSON. */
function outputOf(...args) {
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("predicting from objects loads no reader of files", () => {
  const script = write(
    "predict.mjs",
    `import { createRequire } from "node:module";
    import { parseTable, readModel } from "tcsurv";
    const hasReader = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("papaparse"));
    const model = await readModel(${JSON.stringify(resolve("test/fixtures/format-2/model.json"))});
    model.predict([Object.fromEntries(model.summary.columns.map(({ name }) => [name, null]))]);
    const before = hasReader();
    await parseTable("a,b\\n1,2");
    console.log(JSON.stringify([before, hasReader()]));`,
  );
  expect(outputOf(script)).toEqual([false, true]);
});

test.each([
  [
    "esm",
    "mjs",
    'import { createRequire as made } from "node:module"; const require = made(import.meta.url);',
  ],
  ["cjs", "cjs", ""],
])("bundled by esbuild as %s, a fit falls back to one thread and says so", async (format, extension, js) => {
  const entry = write(
    "app.js",
    `import { fit } from "tcsurv";
    fit(${JSON.stringify(rows)}, { ...${JSON.stringify(columns)}, threads: 2 })
      .then(({ summary }) => console.log(JSON.stringify([summary.bounds, summary.warnings.at(-1).code])));`,
  );
  const outfile = join(folder, `bundle.${extension}`);
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    format,
    banner: { js },
    logLevel: "error",
  });
  expect(outputOf(outfile)).toEqual([(await fit(rows, columns)).summary.bounds, "one-thread"]);
});

const training = `import { neural } from "@tcsurv/neural";
  import { survivalData } from "@tcsurv/core";
  const data = survivalData({ time: [1, 2, 3, 4, 5, 6], event: [1, 1, 0, 1, 1, 1], features: [[0], [1], [0], [1], [0], [1]] });
  const train = () => neural({ epochs: 2 }).fit(data);`;

test("the neural learner leaves no handler on the process", () => {
  const source = `${training} await train();
    console.log(JSON.stringify(["uncaughtException", "unhandledRejection"].map((event) => process.listenerCount(event))));`;
  expect(outputOf(write("plain.mjs", source))).toEqual([0, 0]);
});

test("the neural learner leaves a host's back end and tensors alone", () => {
  const source = `import tf from "@tensorflow/tfjs-core"; import "@tensorflow/tfjs-backend-cpu";
    ${training} const own = tf.tensor([1, 2]); await train();
    console.log(JSON.stringify([tf.getBackend(), tf.memory().numTensors, own.arraySync()]));`;
  expect(outputOf(write("host.mjs", source))).toEqual(["cpu", 1, [1, 2]]);
});

test("`require` works, and package.json is exported", () => {
  const source = `const { name } = require("tcsurv/package.json");
    console.log(JSON.stringify([name, typeof require("tcsurv").fit, require("@tcsurv/cox").cox().name]));`;
  expect(outputOf(write("old.cjs", source))).toEqual(["tcsurv", "function", "cox"]);
});

test("under a memory cap, many sheets are no trouble and rows with ever new keys are refused", () => {
  const sheet = Array.from({ length: 20_000 }, (_, i) => (i ? [i, i] : ["a", "b"]));
  write("sheets.xlsx", workbook(Object.fromEntries(Array.from({ length: 12 }, (_, k) => [`s${k}`, sheet]))));
  write("keys.jsonl", Array.from({ length: 200_000 }, (_, i) => `{"k${i % 9000}":1}\n`).join(""));
  const source = `import { readTable } from "tcsurv";
    console.log(JSON.stringify([(await readTable("sheets.xlsx")).length, await readTable("keys.jsonl").catch(({ code }) => code)]));`;
  expect(outputOf("--max-old-space-size=128", "--input-type=module", "-e", source)).toEqual([
    19_999,
    "too-large",
  ]);
});
