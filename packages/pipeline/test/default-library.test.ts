import { survivalData } from "@tcsurv/core";
import { createRandom } from "@tcsurv/core/numerics";
import { defaultLibrary } from "@tcsurv/pipeline";
import { expect, test } from "vitest";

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
  expect(namesFor(5000, 2)).toEqual(["kaplanMeier", "cox", "lognormal", "forest(trees=100)"]);
  expect(namesFor(30, 10)).toEqual(["kaplanMeier", "penalisedCox(folds=3)", "forest(trees=100)"]);
  expect(namesFor(20_001, 1)).toEqual([
    "kaplanMeier",
    "cox",
    "lognormal",
    "boosting(learningRate=0.3, trees=150)",
  ]);
});

test.each([
  { recorded: "in whole months", step: 1, name: "weibull(timeStep=1)" },
  { recorded: "in quarters", step: 3, name: "weibull(timeStep=3)" },
  { recorded: "in steps that are too fine to matter", step: 0.05, name: "weibull" },
  { recorded: "exactly", step: 1e-9, name: "weibull" },
])("with times $recorded, the library has $name", ({ step, name }) => {
  const random = createRandom(1);
  const time = Array.from(
    { length: 5000 },
    () => step * Math.ceil((-15 * Math.log(random.uniform())) / step),
  );
  const names = defaultLibrary(survivalData({ time, event: time.map(() => 1) })).map(
    (learner) => learner.name,
  );
  expect(names).toContain(name);
});

test("steps are taken from slipping visits and uneven inspections, but not from the stress levels of a life test", () => {
  const { uniform, below } = createRandom(1);
  const waiting = () => -Math.log(uniform());
  const hasStep = (draw) => {
    const time = Array.from({ length: 300 }, draw);
    const library = defaultLibrary(survivalData({ time, event: time.map(() => 1) }));
    return library.some(({ name }) => name.includes("timeStep"));
  };
  expect(hasStep(() => 90 * Math.ceil(4 * waiting()) + 14 * uniform())).toBe(true);
  expect(hasStep(() => [24, 48, 96, 168, 500, 1000][below(6)])).toBe(true);
  for (const ratio of [2, 4, 10]) {
    const life = () => 100 * ratio ** below(5) * waiting() ** (1 / 20);
    expect(hasStep(life)).toBe(false);
    expect(hasStep(() => Math.ceil(life()))).toBe(false);
  }
});
