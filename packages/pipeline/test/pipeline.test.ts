import { kaplanMeier, modelFrom, survivalData } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { cox } from "@tcsurv/cox";
import { fitCases, splitFor } from "@tcsurv/pipeline/internal";
import { expect, test } from "vitest";
import { simulated } from "../../../test/support/data.ts";
import { expectClose, expectError } from "../../../test/support/expect.ts";

const promise = { alpha: 0.1, beta: 0.05, guarantee: "conditional", rule: "beta" };
const stacking = { survival: kaplanMeier(), censoring: kaplanMeier(), folds: 2 };
const fitted = (cases, more) => fitCases(cases, { stacking, promise, run: {}, ...more });
const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
const ladder = (rows, more) => survivalData({ time: upTo(rows), event: upTo(rows).map(() => 1), ...more });
const at = (model, features, times) =>
  model.survival(
    { values: Float64Array.from(features), rows: 1, columns: features.length, names: [] },
    times,
  );

test("with entry too, the event comes before a competing one at a tied time", async () => {
  // Of four at risk at time 5, one has the event, and then one of the other three has the competing one.
  const cases = {
    ...survivalData({ time: [5, 5, 9, 9], event: [1, 0, 1, 1], entry: [1, 2, 3, 4] }),
    competed: Uint8Array.of(0, 1, 0, 0),
  };
  const { curves } = await fitted(cases);
  expectClose(
    [at(curves.survival, [1], [4]), at(curves.competing.curve, [1], [4])].flatMap(([x]) => x),
    [3 / 4, 2 / 3],
  );
  expect([...curves.competing.times]).toEqual([3]);
});

test("the rows of histories reach every learner on the clock from entry, and have no landmarks", async () => {
  // Each of 60 subjects has a row at every time until it ends. On the original clock it would be at risk many times over.
  const rows = upTo(60).flatMap((id) => upTo(1 + (id % 4)).map((k) => [k - 1, 1 + (id % 4), id]));
  const cases = survivalData({
    entry: rows.map(([from]) => from),
    time: rows.map(([, end]) => end),
    event: rows.map(() => 1),
    clusters: rows.map(([, , id]) => id),
  });
  const withLandmarks = { promise: { ...promise, guarantee: "marginal", landmarks: true } };
  const { curves, thresholds, entries } = await fitted(cases, { ...withLandmarks, histories: true });
  // Of 150 rows, 60 end after one unit and 45 after two.
  expectClose(at(curves.survival, [0], [1, 2]), [90 / 150, 45 / 150]);
  expect(thresholds.length).toBe(1);
  expect(entries).toEqual({ earliest: 0, latest: 3, lastExit: 4, ofHistories: true });
  expect((await fitted(cases, withLandmarks)).thresholds.length).toBeGreaterThan(1);
});

test("on a split, the curves, the grid and the last exit are the training rows', and τ is the others'", async () => {
  const split = { training: range(40), calibration: range(140).subarray(40) };
  const { curves, thresholds, calibrationSet, entries, heldOut } = await fitted(
    ladder(140, { entry: new Array(140).fill(0) }),
    { split },
  );
  expect([...curves.times]).toEqual(upTo(40));
  expect(entries.lastExit).toBe(40);
  expect(thresholds[0].rows).toBe(100);
  expect(heldOut).toBeUndefined();
  expect([...calibrationSet.data.time]).toEqual(upTo(140).slice(40));
  expectClose(at(curves.survival, [0], [10]), [0.75]);
});

test("a split keeps clusters whole, follows its seed, and needs two units", async () => {
  const cases = ladder(100, { clusters: upTo(100).map((row) => row % 20) });
  const { training, calibration } = splitFor(cases, 0.3, 1);
  const clustersOf = (rows) => new Set(Array.from(rows, (row) => cases.clusters[row])).size;
  expect(calibration.length).toBe(30);
  expect(clustersOf(calibration)).toBe(6);
  expect(clustersOf(training)).toBe(14);
  expect(splitFor(cases, 0.3, 2).calibration).not.toEqual(calibration);
  await expectError(() => splitFor(ladder(1), 0.5, 1), "too-few-rows");
});

test("lots count as their cases when all calibrate, and as single rows on a split", async () => {
  const counts = new Float64Array(40).fill(50);
  const cases = { ...ladder(40, { weights: counts }), counts };
  const { thresholds } = await fitted(cases);
  expect(thresholds[0].rows).toBe(2000);
  expect(thresholds[0].limit).toBeGreaterThan(0.9);
  expect((await fitted(cases, { split: splitFor(cases, 0.5, 1) })).thresholds[0]).toMatchObject({
    rows: 20,
    tau: 0,
  });
});

test("groups too small for a promise share one, by their calibration rows alone", async () => {
  const sizes = { "site 10": 29, "site 9": 40, b: 28, a: 15 };
  const groups = Object.entries(sizes).flatMap(([label, size]) => new Array(size).fill(label));
  const weights = groups.map((label) => (label === "site 10" ? 2 : 1));
  const { grouping, thresholds } = await fitted(ladder(groups.length, { weights }), { groups });
  expect(grouping).toEqual({
    levels: ["site 9", "site 10", "(small groups)"],
    pooled: ["a", "b"],
    largest: 1,
  });
  expect(Object.fromEntries(thresholds.map(({ group, rows }) => [group, rows]))).toEqual({
    null: 112,
    "site 9": 40,
    "site 10": 29,
    "(small groups)": 43,
  });
  const split = { training: range(112).subarray(60), calibration: range(60) };
  expect((await fitted(ladder(112), { groups, split })).grouping).toMatchObject({
    pooled: ["a", "b"],
    largest: 0,
  });
  expect(
    (await fitted(ladder(60), { groups: upTo(60).map((row) => `g${row % 2}`) })).grouping.levels,
  ).toEqual(["g0", "g1"]);
});

test("the libraries that are left out suit the data, and with no features the incidence is Aalen and Johansen's", async () => {
  const namesIn = ({ curves }) =>
    [curves.survival, curves.censoring, curves.competing?.curve].map((stack) =>
      stack?.learners.map(({ name }) => name),
    );
  const data = simulated(3, 80);
  const competed = data.event.map((happened, row) => Number(!happened && row % 2 === 0));
  const [survival, censoring, competing] = namesIn(
    await fitted({ ...data, competed }, { stacking: { folds: 2 } }),
  );
  expect(survival).toContain("obliqueForest");
  expect(competing).toContain("obliqueForest");
  expect(censoring).toEqual(["kaplanMeier", "cox", "lognormal", "forest(trees=100)"]);
  expect(
    namesIn(await fitted({ ...data, competed }, { stacking: { ...stacking, survival: cox() } }))[2],
  ).toEqual(["cox"]);
  const bare = { ...survivalData({ time: data.time, event: data.event }), competed };
  expect(namesIn(await fitted(bare, { stacking: {} }))).toEqual(new Array(3).fill(["kaplanMeier"]));
});

test("lots of different sizes calibrate as their cases do one by one", async () => {
  const counts = Float64Array.from(upTo(100), (time) => (time <= 20 ? 1 : 4));
  const lots = { ...ladder(100, { weights: counts }), counts };
  const fixed = { name: "fixed", fit: () => modelFrom((_, time) => Math.max(0, 1 - time / 100)) };
  const { table, calibrationSet } = await fitted(lots, { stacking: { ...stacking, survival: fixed } });
  // A held-out curve steps only at its training rows' times, so each row's bound is read from its own.
  const own = calibrationSet.curves.survival.survival(calibrationSet.data.features, upTo(100));
  const covered = calibrationSet.data.time.filter((time, row) => own[100 * row + time - 1] <= 0.895);
  const { estimate } = table().find(({ tau }) => tau === 0.105);
  expectClose([340 * estimate], [covered.reduce((total, time) => total + counts[time - 1], 0)]);
});
