import { kaplanMeier, survivalData } from "@tcsurv/core";
import { createRandom, range } from "@tcsurv/core/numerics";
import { forest, obliqueForest } from "@tcsurv/forest";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cohort, mean, tiedData } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";
import { binData } from "../src/binning.ts";
import { Splitter } from "../src/splitting.ts";

/** The textbook two-sample test, one event time after another. */
function logRank({ time, event }, isLeft) {
  const rows = [...time.keys()];
  const totals = { observed: 0, expected: 0, events: 0, variance: 0 };
  for (const t of new Set(time.filter((_, row) => event[row]))) {
    const atRisk = rows.filter((row) => time[row] >= t);
    const events = atRisk.filter((row) => time[row] === t && event[row]);
    const share = atRisk.filter(isLeft).length / atRisk.length;
    totals.observed += events.filter(isLeft).length;
    totals.expected += events.length * share;
    totals.events += events.length;
    totals.variance +=
      (events.length * share * (1 - share) * (atRisk.length - events.length)) / (atRisk.length - 1) || 0;
  }
  return totals;
}

test.each([
  ["small", 5],
  ["adeno", 6],
  ["trt", 0],
])("the fast score on %s has the exact numerator, and nearly the exact value", (_, column) => {
  const data = cohort("veteran");
  const binned = binData(data);
  const splitter = new Splitter(binned);
  const sample = range(data.time.length);
  splitter.enter(sample, 0, sample.length);
  splitter.consider(column, binned.bins[column], sample, 0, sample.length, 1);
  const { values, columns } = data.features;
  const { observed, expected, events, variance } = logRank(
    data,
    (row) => values[row * columns + column] === values[column],
  );
  expectClose(splitter.score, (observed - expected) ** 2 * (1 / expected + 1 / (events - expected)));
  expectClose(splitter.score / ((observed - expected) ** 2 / variance), 1, 0.1);
});

test("one unsplit tree on every row is the Kaplan–Meier curve", () =>
  fc.assert(
    fc.asyncProperty(tiedData(), async (data) => {
      const stump = await forest({ trees: 1, rowsPerTree: 1000, leafSize: 1000 }).fit(data);
      expectClose(
        stump.survival(data.features, data.time),
        (await kaplanMeier().fit(data)).survival(data.features, data.time),
        1e-6,
      );
    }),
  ));

test("out-of-bag curves know nothing of a row's own outcome, nor of its cluster's", async () => {
  const random = createRandom(1);
  const rows = Array.from({ length: 600 }, (_, cluster) => ({
    cluster,
    x: random.normal(),
    time: random.uniform(),
  })).flatMap((row) => [row, row]);
  const data = survivalData({
    features: rows.map(({ x }) => [x]),
    time: rows.map(({ time }) => time),
    event: rows.map(() => 1),
    clusters: rows.map(({ cluster }) => cluster),
  });
  const model = await forest({ leafSize: 1, minScore: 0 }).fit(data);
  const gap = (curves) =>
    mean(curves.filter((_, row) => data.time[row] > 0.5)) -
    mean(curves.filter((_, row) => data.time[row] <= 0.5));
  expect(gap(model.survival(data.features, [0.5]))).toBeGreaterThan(0.15);
  expect(Math.abs(gap(model.outOfBag([0.5])))).toBeLessThan(0.05);
});

test.each([forest, obliqueForest])(
  "rows that are in every tree still get held-out curves (%#)",
  async (make) => {
    const data = cohort("veteran");
    const times = [30, 100, 200];
    const curves = (await make({ rowsPerTree: 1000 }).fit(data)).outOfBag(times);
    const overall = (await kaplanMeier().fit(data)).survival(data.features, times);
    times.forEach((_, j) => {
      expect(mean(curves.filter((_, i) => i % 3 === j))).toBeCloseTo(overall[j], 1);
    });
  },
);
