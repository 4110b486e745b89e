import { createRandom } from "@tcsurv/core/numerics";
import { cox, evaluate, exampleCurves, fit, kaplanMeier, loadModel, lognormal, weibull } from "tcsurv";
import { expect, test } from "vitest";
import { throughJson } from "../../../test/support/data.ts";
import { codesOf, expectClose } from "../../../test/support/expect.ts";

const quick = { time: "time", event: "event", survival: lognormal(), censoring: kaplanMeier(), threads: 1 };
const draw = (count, rowFrom, seed = 1) => {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, i) => ({
    event: 1,
    ...rowFrom(Math.exp(0.3 * random.normal()), i, random),
  }));
};

/** Three rows in four are short-lived, but the fourth stands for 93% of the population. */
const skewed = (scale, seed) =>
  draw(
    600,
    (noise, i) => ({
      time: (i % 4 ? 1 : 10) * noise,
      kind: i % 4 ? "cheap" : "sturdy",
      dose: i % 4 ? 2 : 7,
      size: (i % 4 ? 1 : 40) * scale,
      site: i % 8 < 4 ? "a" : "b",
    }),
    seed,
  );

test.each([{ weights: "size" }, { count: "size" }])(
  "with %o, the summaries are the population's",
  async (design) => {
    const options = { ...quick, ...design, features: ["kind", "dose"], groups: "site", interval: true };
    const model = await fit(skewed(1000), options);
    const { bounds, groups, columns, scores } = model.summary;
    const [cheap, sturdy] = [1, 0].map((i) =>
      model.lowerBound([i, i + 4].map((row) => skewed(1)[row])).sort(),
    );
    expect(cheap[1]).toBeLessThan(1);
    expect([...sturdy]).toContain(bounds.percentiles[50]);
    expect(cheap).toContain(bounds.percentiles[6]);
    expect(sturdy).toContain(bounds.percentiles[8]);
    expect(groups.map(({ medianBound }) => medianBound).sort()).toEqual([...sturdy]);
    expect(bounds.widths[50]).toBeGreaterThan(5);
    expect(scores.at).toBeGreaterThan(5);
    expect(columns[0].levels[0]).toBe("sturdy");
    expect(columns[1].fill).toBe(7);
    expect(Object.values(bounds.limitedBy).reduce((a, b) => a + b)).toBe(bounds.rows);
  },
);

test("rows from the population that a survey stands for have not drifted from it", async () => {
  const model = loadModel(
    throughJson(await fit(skewed(1), { ...quick, weights: "size", features: ["dose"] })),
  );
  const population = draw(400, (noise, i) => ({ time: (i % 14 ? 10 : 1) * noise, dose: i % 14 ? 7 : 2 }), 2);
  for (const rows of [population, skewed(1, 3)]) {
    const evaluation = await evaluate(model, rows, { censoring: kaplanMeier() });
    expect(codesOf(evaluation)).not.toContain("feature-drift");
    expect(evaluation.at).toBeGreaterThan(5);
  }
});

test.each([kaplanMeier(), weibull()])(
  "with entry, nothing is said of the time after the last exit without a note (%#)",
  async (survival) => {
    const rows = draw(600, (_, __, random) => {
      const entry = 50 + 29 * random.uniform();
      const death = entry - 60 * Math.log(1 - random.uniform());
      return { entry, time: Math.min(80, death), event: Number(death <= 80) };
    });
    const model = loadModel(
      throughJson(await fit(rows, { ...quick, entry: "entry", survival, interval: true })),
    );
    const [late, early] = model.predict([{ entry: 78 }, { entry: 51 }], { times: [79, 100] });
    expect(late).toMatchObject({ median: null, upperBound: Infinity });
    for (const { lowerBound, notes } of [late, early]) {
      expect(lowerBound).toBeLessThanOrEqual(80);
      expect(notes).toEqual(["follow-up ended at 80, so survival at 100 is a guess"]);
    }
    expect(model.predict([{ entry: 79.9 }])[0].limitedBy).toBe("follow-up");
    expect(Math.max(...exampleCurves(model, rows).flatMap(({ times }) => times))).toBeLessThanOrEqual(
      model.summary.lastExit,
    );
  },
);

test.each([
  ["a category", ["low", "low", "mid", "high"], {}, ["low", "high", "mid"]],
  [
    "a category that sets the group",
    ["low", "low", "mid", "high"],
    { groups: "arm" },
    ["low", "high", "mid"],
  ],
  ["a yes/no group", ["no", "yes"], { groups: "arm" }, ["no", "yes"]],
  ["a true/false group", [false, true], { groups: "arm" }, [false, true]],
  ["a group that is no feature", ["a", "b"], { groups: "arm", features: [] }, ["a", "b"]],
])("the effect of %s is the bound that each of its values is given", async (_, arms, options, shown) => {
  const rows = draw(400, (noise, i) => ({
    time: noise * 2 ** arms.indexOf(arms[i % arms.length]),
    arm: arms[i % arms.length],
  }));
  const model = await fit(rows, { ...quick, ...options });
  const [{ column, bounds }] = model.summary.effects;
  expect(column).toBe("arm");
  expect(bounds).toEqual([...model.lowerBound(shown.map((arm) => ({ arm })))]);
  expect(new Set(bounds).size).toBe(shown.length);
});

test("a wide model is tried a few cases at a time, however many columns it has", async () => {
  let largest = 0;
  const watched = {
    name: "watched",
    async fit(data) {
      const model = await kaplanMeier().fit(data);
      const curves = (features, times) => {
        largest = Math.max(largest, features.values.length);
        return model.curves(features, times);
      };
      return { survival: model.survival, curves };
    },
  };
  const rows = draw(40, (time, _, random) => ({
    time,
    ...Object.fromEntries(Array.from({ length: 800 }, (_, j) => [`x${j}`, random.normal()])),
  }));
  const model = await fit(rows, { ...quick, survival: watched });
  model.explain(rows.slice(0, 1));
  // All at once, the effects alone would be 3,200 cases of 800 values.
  expect(largest).toBeLessThan(300_000);
});

test("an argument after the options does not drop them, and the method still serves as a callback of map", async () => {
  const rows = skewed(1).slice(0, 200);
  const model = await fit(rows, { ...quick, survival: cox(), features: ["dose"] });
  const some = rows.slice(1, 3).map(({ dose }) => ({ dose }));
  expect(Math.min(...model.lowerBound(some, { survived: 1 }, undefined))).toBeGreaterThanOrEqual(1);
  expectClose([some].map(model.lowerBound)[0], model.lowerBound(some));
});
