import { readFileSync } from "node:fs";
import { createRandom } from "@tcsurv/core/numerics";
import { cox, explanationReport, fit, fitReport, kaplanMeier, loadModel, modelFrom, readTable } from "tcsurv";
import { expect, test } from "vitest";
import { throughJson } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const total = ({ baseline, contributions }) => Object.values(contributions).reduce((a, b) => a + b, baseline);

/** A model whose bound is exactly `timeOf` the features, which are 0 in a typical case. */
function exactModel(names, timeOf) {
  const random = createRandom(1);
  const rows = Array.from({ length: 900 }, () => {
    const values = names.map(() => Number(random.uniform() < 0.4));
    return {
      ...Object.fromEntries(names.map((name, j) => [name, values[j]])),
      time: timeOf(values),
      event: 1,
    };
  });
  const survival = { name: "truth", fit: () => modelFrom((x, time) => Number(time < timeOf(x))) };
  return fit(rows, { time: "time", event: "event", survival, folds: 2 });
}

test("the contributions are those worked by hand, and an ignored column gets 0", async () => {
  // Each product is shared equally by its factors.
  const model = await exactModel(
    ["a", "b", "c", "idle"],
    ([a, b, c]) => 10 + 4 * a - 2 * b + 6 * a * b + 9 * a * b * c,
  );
  const [all, some] = model.explain([
    { a: 1, b: 1, c: 1, idle: 1 },
    { a: 1, b: 0, c: 1, idle: 0 },
  ]);
  expect(all.baseline).toBe(10);
  expect(all.lowerBound).toBe(27);
  expect(all.contributions.idle).toBe(0);
  expectClose(Object.values(all.contributions), [4 + 3 + 3, -2 + 3 + 3, 3, 0]);
  expectClose([some.lowerBound, ...Object.values(some.contributions)], [14, 4, 0, 0, 0]);
  expect(model.summary.effects).toEqual([
    { column: "a", values: [0, 1], bounds: [10, 14] },
    { column: "b", values: [0, 1], bounds: [10, 8] },
  ]);
});

test("with many columns they are sampled, by the seed alone, and still add up", async () => {
  const names = [..."abcdefghijklmn"];
  const model = await exactModel(names, ([a, b, c, d, e]) => 10 + 4 * a + 6 * a * b + 9 * c * d * e);
  const row = Object.fromEntries(names.map((name) => [name, 1]));
  const [first, second] = model.explain([row, row]);
  const { a, b, c, d, e, n } = first.contributions;
  expectClose([a, b, c + d + e, n, total(first)], [7, 3, 9, 0, 29]);
  expectClose([c, d, e], [3, 3, 3], 0.3);
  expect(second).toEqual(first);
  expect(model.explain([row], { seed: 2 })[0]).not.toEqual(first);
});

test("a saved model explains categories, gaps, groups and the time survived", async () => {
  const rows = patients(600).map((row, i) => ({
    ...row,
    dose: i % 9 ? row.dose : null,
    "<b>ward": i % 3 ? "x" : "y",
  }));
  const options = {
    time: "days",
    event: "died",
    groups: "<b>ward",
    exclude: ["<b>ward"],
    survival: cox(),
    censoring: kaplanMeier(),
  };
  const model = loadModel(throughJson(await fit(rows, options)));
  const some = rows.slice(0, 20);
  const explanations = model.explain(some, { survived: 150 });
  expectClose(explanations.map(total), model.lowerBound(some, { survived: 150 }));
  expect(Object.keys(explanations[0].contributions)).toEqual(["age", "dose", "site", "<b>ward"]);
  const [age, dose, site] = model.summary.columns;
  const typical = { age: age.fill, dose: dose.fill, site: site.levels[0], "<b>ward": "x" };
  expect(explanations[0].baseline).toBe(model.lowerBound([typical], { survived: 150 })[0]);
  for (const report of [
    await explanationReport(model.summary, explanations, some),
    await fitReport(model.summary),
  ]) {
    expect(report).toContain("not causes");
    expect(report).not.toContain("<b>");
  }
});

test("a model of format 1 is explained too", async () => {
  const model = loadModel(readFileSync("test/fixtures/format-1/model.json", "utf8"));
  const rows = (await readTable("test/fixtures/format-1/rows.csv")).slice(0, 3);
  expectClose(model.explain(rows).map(total), model.lowerBound(rows));
});

test("a risk's contributions are those worked by hand, and follow the time survived", async () => {
  const rateOf = ([a, b]) => 0.1 * 2 ** a * 3 ** b;
  const rows = Array.from({ length: 300 }, (_, row) => ({
    a: Number(row % 3 === 0),
    b: Number(row % 4 === 0),
    time: 1 + (row % 17),
    event: 1,
  }));
  const survival = { name: "truth", fit: () => modelFrom((x, time) => Math.exp(-rateOf(x) * time)) };
  const model = await fit(rows, { time: "time", event: "event", survival, folds: 2 });
  const row = { a: 1, b: 1 };
  const [explanation] = model.explain([row], { at: 5, survived: 3 });
  const [typical, withA, withB, own] = [0.1, 0.2, 0.3, 0.6].map((rate) => 1 - Math.exp(-2 * rate));
  expectClose([explanation.baseline, explanation.risk], [typical, own]);
  expectClose(explanation.contributions.a, (withA - typical + own - withB) / 2);
  expectClose(total(explanation), own);
  expect(await explanationReport(model.summary, [explanation], [row])).toContain("a risk of 69.9% by");

  expect(model.explain([row], { at: 2, survived: 3 })[0].notes[0]).toContain("already lasted until 3");
  expect(model.explain([row], { at: 50 })[0].notes[0]).toContain("follow-up");
});
