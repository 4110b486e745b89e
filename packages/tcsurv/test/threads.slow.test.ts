import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { simulate } from "@tcsurv/studies";
import {
  cox,
  defaultLibrary,
  fit,
  forest,
  gam,
  marginalScreener,
  neural,
  piecewise,
  predictionCsv,
  randomForestRegressor,
  screened,
  workerPool,
  writeModel,
} from "tcsurv";
import { expect, test } from "vitest";
import { expectError, expectSameText } from "../../../test/support/expect.ts";
import { bin, csvOf, patients, temporaryFolder } from "../../../test/support/files.ts";
import { startThreads } from "../src/node/threads.ts";

const rows = patients().map((row) => ({ ...row, months: 12 * row.age }));
const columns = { time: "days", event: "died" };
const folder = temporaryFolder();

test("the model file is the same for any number of threads, warnings and users' learners included", async () => {
  const own = { name: "own", fit: (data) => cox({ ridge: 1 }).fit(data) };
  const more = [
    own,
    neural({ epochs: 2 }),
    screened(gam(), marginalScreener()),
    piecewise({ regressor: randomForestRegressor({ trees: 2 }) }),
  ];
  const options = { ...columns, survival: [...defaultLibrary(), ...more], censoring: cox(), folds: 3 };
  const [one, ...several] = await Promise.all(
    [1, 2, 3].map(async (threads) => JSON.stringify(await fit(rows, { ...options, threads }))),
  );
  expect(one).toContain("collinear");
  for (const text of several) expectSameText(text, one);
});

test("a study is the same on a pool", async () => {
  const executor = workerPool({ threads: 2 });
  const options = { setting: 3, n: 100, reps: 3 };
  expect(await simulate({ ...options, executor }).finally(executor.close)).toEqual(await simulate(options));
});

test.each([1, 2])("an abort stops endless work on %d threads", (threads) =>
  expectError(
    () =>
      fit(rows, { ...columns, survival: forest({ trees: 1e9 }), threads, signal: AbortSignal.timeout(1000) }),
    "aborted",
  ),
);

test.each([
  ["in a task", "export const work = () => process.exit(3);"],
  ["while starting", "process.exit(3);"],
  ["from an error on loading", 'throw new Error("no");'],
])("a worker that dies %s gives an error for every task, never a hang", async (name, source) => {
  const file = join(folder, `${name}.mjs`);
  writeFileSync(file, source);
  const threads = startThreads(() => pathToFileURL(file), 2);
  await Promise.all([1, 2, 3, 4, 5].map(() => expectError(() => threads.call("work", {}), "worker-failed")));
  await threads.close();
});

test("a file that threads help to predict gives what one thread does, up to a bad row", async () => {
  const model = await fit(patients(), { ...columns, survival: cox(), censoring: cox() });
  await writeModel(join(folder, "model.json"), model);
  const many = patients(90_000, 2).map((row, i) => (i % 1000 ? row : { ...row, site: "=bergen" }));
  const predict = (last) =>
    spawnSync(process.execPath, [bin, ..."predict model.json - --times 99 --survived days".split(" ")], {
      cwd: folder,
      input: csvOf(many) + last,
      encoding: "utf8",
      maxBuffer: 1e9,
    });
  const expected = predictionCsv(model, many, { times: [99], survived: "days" });
  const whole = predict("");
  expectSameText(whole.stdout, expected);
  expect(whole.stderr).toContain(
    `for ${expected
      .match(/[^,]\n/g)
      .slice(1)
      .length.toLocaleString("en-US")} rows`,
  );
  const broken = predict("5,1,old,1,oslo\n");
  expect(broken.stderr).toContain('"old" on line 90002');
  expectSameText(broken.stdout, expected.slice(0, broken.stdout.length));
  expect(broken.stdout.length).toBeGreaterThan(0.7 * expected.length);
});
