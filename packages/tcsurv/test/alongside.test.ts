import { setTimeout as after } from "node:timers/promises";
import { inProcess } from "@tcsurv/core/support";
import { cox, forest, kaplanMeier, weibull } from "tcsurv";
import { expect, test } from "vitest";
import { simulated } from "../../../test/support/data.ts";
import { alongside } from "../src/node/alongside.ts";
import { Portable } from "../src/node/portable.ts";
import { withWorkers } from "../src/node/workers.ts";

const data = simulated(3, 60);
const trainingRows = Int32Array.from({ length: 50 }, (_, row) => row);

/** A worker that runs in process, and notes what it was sent. */
function sharing() {
  const sent = [];
  const worker = {
    capacity: 1,
    fit(task) {
      sent.push(task.learner.name);
      return inProcess.fit(task);
    },
    survival(model, features, times) {
      sent.push("curves");
      return inProcess.survival(model, features, times);
    },
  };
  return { sent, executor: alongside(worker, new Portable(), async () => {}) };
}

test("the worker takes the long fits first, the caller works too, and each answer is its own task's", async () => {
  const { sent, executor } = sharing();
  const tasks = [
    { learner: forest({ trees: 3 }), data, seed: 1 },
    ...[1, 2, 3, 4].flatMap((seed) =>
      [kaplanMeier(), cox(), weibull()].map((learner) => ({
        learner,
        data,
        seed,
        trainingRows: trainingRows.subarray(seed),
      })),
    ),
  ];
  const modelsBy = (runner) =>
    Promise.all(tasks.map(async (task) => (await runner.fit(task)).model.toJSON()));
  expect(await modelsBy(executor)).toEqual(await modelsBy(inProcess));
  expect(sent.slice(0, 3)).toEqual(["forest(trees=3)", "weibull", "weibull"]);
  expect(sent.length).toBeLessThan(tasks.length);
});

test("a user's own learner stays with the caller, and its failure stops no other task", async () => {
  const { sent, executor } = sharing();
  const failing = { name: "own", fit: () => Promise.reject(new Error("no")) };
  const learners = [failing, cox(), failing, cox(), cox(), failing];
  const results = await Promise.allSettled(
    learners.map((learner) => executor.fit({ learner, data, seed: 1 })),
  );
  expect(results.map(({ status }) => status)).toEqual(
    learners.map((learner) => (learner === failing ? "rejected" : "fulfilled")),
  );
  expect(new Set(sent)).toEqual(new Set(["cox"]));
});

test.each([
  ["a large table of a built-in model", 7000, (model) => model, true],
  ["a small one", 10, (model) => model, false],
  [
    "a model that a user has changed",
    7000,
    (model) => ({ ...model, survival: (...given) => model.survival(...given) }),
    false,
  ],
])("curves travel only where they can and it pays: %s", async (_, steps, changed, travels) => {
  const { sent, executor } = sharing();
  const model = changed((await executor.fit({ learner: cox(), data, seed: 1 })).model);
  const times = Float64Array.from({ length: steps }, (_, j) => j);
  await Promise.all([1, 2, 3].map(() => executor.survival(model, data.features, times)));
  expect(new Set(sent)).toEqual(new Set(travels ? ["curves"] : []));
});

test.each([2, undefined])("with threads: %s, work that fails leaves no fits running", async (threads) => {
  let begun = 0;
  const learner = {
    name: "slow",
    async fit(rows) {
      begun++;
      await after(20);
      return kaplanMeier().fit(rows);
    },
  };
  let left = [];
  const work = async (executor) => {
    // On one core there is no executor, and nothing is ever left waiting.
    if (executor)
      left = Array.from({ length: 20 }, () => executor.fit({ learner, data, seed: 1 }).catch(() => {}));
    await left[0];
    throw new Error("stopped");
  };
  await expect(withWorkers(threads, 1, work)).rejects.toThrow("stopped");
  await Promise.all(left);
  expect(begun).toBeLessThanOrEqual(2);
});
