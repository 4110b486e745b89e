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
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";

const learners = { survival: cox(), censoring: kaplanMeier(), threads: 1 };
const options = { time: "time", event: "event", ...learners };
const rowsOf = (name, count, seed) => patientsOf(populations[name], count, seed).map(({ row }) => row);
const oldRows = rowsOf("the same", 2000, 1);
const old = await fit(oldRows, options);

function judged(model, name) {
  const future = patientsOf(populations[name], 500, 0);
  const rows = future.map(({ row }) => row);
  const bounds = model.lowerBound(rows);
  const chances = model.survival(rows, [3]);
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

test("the old rows are known again in a file without dates, after most of them have ended", async () => {
  const later = rowsOf("the same", 1500, 8);
  const ends = later.flatMap(({ time, event }) => (event ? time : [])).sort((a, b) => a - b);
  const then = ends[Math.floor(0.08 * ends.length)];
  const early = later.map((row) => (row.time > then ? { ...row, time: then, event: 0 } : row));
  const first = await fit(early, options);
  await expectError(() => update(first, later, learners), "bad-data", "already learnt from");
  expect((await update(first, rowsOf("the same", 400, 9), learners)).summary.rows).toBe(400);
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

  const monthly = loadModel(JSON.stringify(await update(first, exportOn(230), learners)));

  test("the date that it learnt from is no entry for other cases", async () => {
    const [early, late, undated] = monthly.predict([{ joined: 50 }, { joined: 400 }, {}], { times: [10] });
    expect(early).toEqual(late);
    expect(undated).toEqual(late);
    expectClose(early.survival, [Math.exp(-0.4)], 0.06);

    const { uniform } = createRandom(2);
    const timed = Array.from({ length: 200 }, () => ({ time: -Math.log(uniform()) / 0.04, gone: 1 }));
    const dated = timed.map(({ time, gone }, i) => ({ joined: i, to: i + time, gone }));
    for (const [rows, named] of [
      [dated, {}],
      [timed, { time: "time" }],
    ]) {
      const evaluation = await evaluate(monthly, rows, { ...named, censoring: kaplanMeier() });
      expect(evaluation.rows).toBe(200);
      expect(evaluation.since).toBeUndefined();
      const moved = loadModel(JSON.stringify(await update(monthly, rows, { ...named, ...learners })));
      expect(moved.summary.rows).toBe(200);
      expect(moved.summary.update.since).toBeUndefined();
      expectClose(moved.survival([{}], [10]), [Math.exp(-0.4)], 0.06);
    }
  });

  test("the next export is read whole, and its running cases are forecast", async () => {
    const next = await update(monthly, exportOn(260), learners);
    expect(next.summary.events).toBe(lives.filter(({ left }) => left > 230 && left <= 260).length);
    expect(codesOf(next.summary)).not.toContain("rows-left-out");
    const { totals, running, warnings } = next.forecast(exportOn(260), { within: [10] });
    expectClose(totals[0].expected / running, 1 - Math.exp(-0.4), 0.05);
    expect(codesOf({ warnings })).not.toContain("rows-left-out");
  });

  test("the old model's coverage is that of the cases which show it", async () => {
    const { since } = await evaluate(monthly, exportOn(233));
    const { before } = (await update(monthly, exportOn(233), learners)).summary.update;
    expect(before.coverage).toEqual({ estimate: since.running.estimate, interval: since.running.interval });
  });
});

test("a model that was calibrated on a split is updated on one", async () => {
  const split = await fit(oldRows.slice(0, 400), { ...options, calibrationShare: 0.4 });
  const { summary } = await update(split, rowsOf("the same", 200, 6), learners);
  expect(summary).toMatchObject({ method: "split", trainingRows: 120, calibrationRows: 80 });
});

test("another unit is remarked on, and another population is not", async () => {
  const rows = rowsOf("the same", 150, 7);
  const codesFor = async (some) => codesOf((await update(old, some, learners)).summary);
  const { name } = old.summary.columns.find(({ kind }) => kind === "number");
  for (const factor of [1 / 12, 30])
    expect(await codesFor(rows.map((row) => ({ ...row, time: factor * row.time })))).toContain("time-unit");
  expect(await codesFor(rows.map((row) => ({ ...row, [name]: 88 * row[name] })))).toContain("out-of-range");
  expect(await codesFor(rowsOf("shorter-lived", 150, 7))).not.toContain("time-unit");
});

test.each(["format-1", "format-2", "format-2-categories", "format-2-promises", "format-2-season"])(
  "a model saved as %s can be updated",
  async (name) => {
    const path = (file) => fileURLToPath(new URL(`../../../test/fixtures/${name}/${file}`, import.meta.url));
    const model = await readModel(path("model.json"));
    const table = await readTable(path("rows.csv"));
    const updated = await update(model, table, { ...learners, dismiss: ["seen-rows"] });
    expect(updated.summary.promise.alpha).toBe(model.summary.promise.alpha);
    expect(updated.summary.update.kept).toBeGreaterThan(0);
    expect(loadModel(JSON.stringify(updated)).lowerBound(table)).toEqual(updated.lowerBound(table));
  },
);
