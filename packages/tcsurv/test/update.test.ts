import { fileURLToPath } from "node:url";
import { createRandom } from "@tcsurv/core/numerics";
import {
  cox,
  evaluate,
  fit,
  kaplanMeier,
  loadModel,
  readModel,
  readTable,
  summaryText,
  update,
} from "tcsurv";
import { describe, expect, test } from "vitest";
import { patientsOf, populations } from "../../../bench/populations.js";
import { mean } from "../../../test/support/data.ts";
import { doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";

const learners = { survival: cox(), censoring: kaplanMeier(), threads: 1 };
const options = { time: "time", event: "event", ...learners };
const rowsOf = (name, count, seed) => patientsOf(populations[name], count, seed).map(({ row }) => row);
const oldRows = rowsOf("the same", 2000, 1);
const old = await fit(oldRows, options);

function judged(model, name) {
  const future = patientsOf(populations[name], 500, 0);
  const rows = future.map(({ row }) => row);
  const [bounds, chances] = [model.lowerBound(rows), model.survival(rows, [3])];
  return {
    coverage: mean(future.map(({ survival }, i) => survival(bounds[i]))),
    error: mean(future.map(({ survival }, i) => Math.abs(survival(3) - chances[i]))),
  };
}

test("where the promise fails, the advice earns it again, with better curves than a fresh fit's", async () => {
  const rows = rowsOf("shorter-lived", 150, 2);
  const { verdict, warnings, coverage } = await evaluate(old, rows);
  expect(verdict).toBe("failed");
  expect(warnings.find(({ code }) => code === "low-coverage").message).toContain("tcsurv update");
  const updated = await update(old, rows, learners);
  const after = judged(updated, "shorter-lived");
  expect(after.coverage).toBeGreaterThan(0.9);
  expect(after.error).toBeLessThan(0.7 * judged(await fit(rows, options), "shorter-lived").error);
  expect(updated.summary.update.before).toEqual({
    verdict,
    coverage: { estimate: coverage.estimate, interval: coverage.interval },
  });
  expect(summaryText(updated.summary)).toMatch(/it failed\.\nIts curves make up \d+% of/);
  expect(JSON.parse(JSON.stringify(updated)).state.requires).toContain("update");
});

test("little is kept for an unrelated population", async () => {
  const updated = await update(old, rowsOf("unrelated", 600, 2), learners);
  expect(updated.summary.update.kept).toBeLessThan(0.2);
  expect(judged(updated, "unrelated").coverage).toBeGreaterThan(0.89);
});

test("rows that any earlier generation saw are refused", async () => {
  const rows = rowsOf("the same", 150, 3);
  const updated = await update(old, rows, learners);
  for (const seen of [oldRows, [...oldRows, ...rowsOf("the same", 300, 4)], rows])
    await expectError(() => update(updated, seen, learners), "bad-data", "already learnt from");
});

test("a model stops growing, however often it is updated", async () => {
  const sizes = [];
  let model = old;
  for (let month = 1; month <= 8; month++) {
    model = loadModel(JSON.stringify(await update(model, rowsOf("the same", 100, 10 + month), learners)));
    sizes.push(JSON.stringify(model.toJSON().survival).length);
  }
  expect(model.summary.update.count).toBe(8);
  expect(sizes[7]).toBeLessThan(1.2 * sizes[1]);
  expect(judged(model, "the same").error).toBeLessThan(0.06);
});

test("the kind of promise stays", async () => {
  const withSite = (row, i) => ({ ...row, site: i % 2 ? "north" : "south" });
  const promise = { alpha: 0.2, beta: 0.1, maxTau: 1 };
  const first = await fit(oldRows.slice(0, 400).map(withSite), {
    ...options,
    ...promise,
    interval: true,
    groups: "site",
  });
  const { summary } = await update(first, rowsOf("the same", 200, 5).map(withSite), learners);
  expect(summary).toMatchObject({
    promise,
    interval: true,
    groups: [{ level: "north" }, { level: "south" }],
  });
});

describe("on a later export, after the hazard has gone from 0.01 to 0.04 on day 200", async () => {
  const { uniform } = createRandom(1);
  const lives = Array.from({ length: 1500 }, () => {
    const joined = 300 * uniform();
    const hazard = -Math.log(uniform());
    const early = 0.01 * Math.max(0, 200 - joined);
    return {
      joined,
      left: hazard < early ? joined + hazard / 0.01 : Math.max(200, joined) + (hazard - early) / 0.04,
    };
  });
  const exportOn = (day) =>
    lives
      .filter(({ joined }) => joined < day)
      .map(({ joined, left }) => ({ joined, to: Math.min(left, day), gone: Number(left <= day) }));
  const first = await fit(exportOn(200), { start: "joined", end: "to", event: "gone", ...learners });

  test("only what happened since is learnt", async () => {
    const updated = await update(first, exportOn(300), learners);
    expect(updated.summary.update).toMatchObject({ since: "200", before: { verdict: "failed" } });
    expect(updated.summary.events).toBe(lives.filter(({ left }) => left > 200 && left <= 300).length);
    expectClose(updated.survival([{ joined: 301 }], [10, 30]), [Math.exp(-0.4), Math.exp(-1.2)], 0.04);
    expectClose(Math.exp(-0.04 * updated.lowerBound([{ joined: 301 }])[0]), 0.92, 0.02);
    expect(doubtsOf(updated)).toEqual([]);
  });
});

test.each(["format-1", "format-2", "format-2-categories", "format-2-promises", "format-2-season"])(
  "a model saved as %s can be updated",
  async (name) => {
    const path = (file) => fileURLToPath(new URL(`../../../test/fixtures/${name}/${file}`, import.meta.url));
    const [model, table] = [await readModel(path("model.json")), await readTable(path("rows.csv"))];
    const updated = await update(model, table, { ...learners, dismiss: ["seen-rows"] });
    expect(updated.summary.promise.alpha).toBe(model.summary.promise.alpha);
    expect(updated.summary.update.kept).toBeGreaterThan(0);
    expect(loadModel(JSON.stringify(updated)).lowerBound(table)).toEqual(updated.lowerBound(table));
  },
);
