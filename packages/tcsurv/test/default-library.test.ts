import { createRandom } from "@tcsurv/core/numerics";
import { defaultLibrary, fit, survivalData } from "tcsurv";
import { expect, test } from "vitest";
import { codesOf } from "../../../test/support/expect.ts";

const dataOf = (rows, columns) =>
  survivalData({
    time: new Array(rows).fill(1),
    event: new Array(rows).fill(1),
    features: new Array(rows).fill(new Array(columns).fill(0)),
  });

test.each([
  { rows: 100, columns: 10, has: ["cox", "gam"], lacks: ["penalisedCox", "boosting"] },
  { rows: 99, columns: 10, has: ["cox", "penalisedCox"], lacks: ["gam"] },
  {
    rows: 99,
    columns: 201,
    has: ["penalisedCox", "penalisedCox(lassoShare=0)"],
    lacks: ["cox", "weibull", "gam"],
  },
  { rows: 1001, columns: 1, has: ["boosting"], lacks: ["penalisedCox"] },
  { rows: 20_001, columns: 1, has: ["obliqueForest", "boosting"], lacks: ["forest"] },
])("the library for $rows events and $columns features has $has", ({ rows, columns, has, lacks }) => {
  const names = defaultLibrary(dataOf(rows, columns)).map(({ name }) => name);
  expect([...has, ...lacks].filter((name) => names.includes(name))).toEqual(has);
});

test("the library for censoring is smaller, and gains boosting only on large data", () => {
  const namesFor = (rows, columns) =>
    defaultLibrary(dataOf(rows, columns), "censoring").map(({ name }) => name);
  expect([namesFor(5000, 2), namesFor(30, 10), namesFor(20_001, 1)]).toEqual([
    ["kaplanMeier", "cox", "lognormal", "forest(trees=100)"],
    ["kaplanMeier", "penalisedCox(folds=3)", "forest(trees=100)"],
    ["kaplanMeier", "cox", "lognormal", "boosting"],
  ]);
});

test("with far more features than rows, the default fit finds the signal and no learner fails", async () => {
  const random = createRandom(1);
  const rows = Array.from({ length: 100 }, () => {
    const genes = Array.from({ length: 300 }, random.normal);
    const time = -Math.log(random.uniform()) * Math.exp(2 * genes[0]);
    return { time, event: 1, ...Object.fromEntries(genes.map((value, j) => [`gene${j}`, value])) };
  });
  const model = await fit(rows, { time: "time", event: "event", folds: 3 });
  const [safe, risky] = model.survival(
    [1, -1].map((gene0) => ({ ...rows[0], gene0 })),
    [1],
  );
  expect(codesOf(model)).not.toContain("learner-failed");
  // The truth is 0.87 against 0.001.
  expect(safe - risky).toBeGreaterThan(0.5);
});
