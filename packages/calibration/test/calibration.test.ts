import { calibrate } from "@tcsurv/calibration";
import { CoverageSums, designOf, forEachInfluence } from "@tcsurv/calibration/internal";
import { featureMatrix, forCensoring, kaplanMeier, modelFrom, selectRows, survivalData } from "@tcsurv/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mean, tiedData } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { effectiveSize, waldLimit } from "../src/variance/limits.ts";

const neverCensored = modelFrom(() => 1);
const wholeTimes = Float64Array.of(0, 1, 2, 3, 4, 5, 6);

async function ownCurves(data) {
  return { survival: await kaplanMeier().fit(data), censoring: await kaplanMeier().fit(forCensoring(data)) };
}

async function influenceAt(tau, data, candidates) {
  const values = [];
  const sums = new CoverageSums(designOf(data), 1);
  await forEachInfluence(
    data,
    { censoringFloor: 0.05, ...candidates },
    Float64Array.of(tau),
    (row, influence) => {
      values[row] = influence.value[0];
      sums.add(row, influence);
    },
  );
  return { values, moments: sums.moments()[0] };
}

/** P(X ≥ k) for X binomial, by plain summation. */
function binomialTail(k, n, p) {
  let total = 0;
  for (let i = n, choose = 1; i >= k; choose *= i / (n - i + 1), i--)
    total += choose * p ** i * (1 - p) ** (n - i);
  return total;
}

test("without censoring, φ is the indicator of being covered for any S, and the limit is Clopper and Pearson's", () =>
  fc.assert(
    fc.asyncProperty(tiedData(), fc.double({ min: 0.02, max: 1, noNaN: true }), async (tied, rate) => {
      const data = { ...tied, event: tied.event.map(() => 1) };
      const survival = modelFrom(([x], time) => Math.exp(-rate * (x + 1) * time));
      const curves = { survival, censoring: neverCensored, times: wholeTimes };
      const { table } = await calibrate(data, curves);
      for (const { tau, estimate, limit } of table.filter((_, k) => k % 100 === 50)) {
        const bound = (x) => wholeTimes.find((time) => Math.exp(-rate * (x + 1) * time) <= 1 - tau) ?? 6;
        const covered = data.time.map((y, row) => Number(y >= bound(data.features.values[row])));
        const { values } = await influenceAt(tau, data, curves);
        expectClose(values, covered);
        expectClose(estimate, mean(covered));
        if (estimate > 1e-9)
          expectClose(binomialTail(Math.round(estimate * covered.length), covered.length, limit), 0.05, 1e-6);
      }
    }),
    { numRuns: 40 },
  ));

test("with the rows' own Kaplan–Meier curves, the estimate is S just before the bound, ties and all", () =>
  fc.assert(
    fc.asyncProperty(tiedData(), async (data) => {
      const { table } = await calibrate(data, {
        ...(await ownCurves(data)),
        times: data.time,
        censoringFloor: 1e-9,
        rule: "wald",
      });
      expectClose(
        table.map(({ estimate }) => estimate),
        table.map(({ plugIn }) => plugIn),
      );
    }),
  ));

test("eight rows give the values worked by hand", async () => {
  const data = survivalData({ time: [1, 2, 2, 3, 4, 4, 5, 6], event: [1, 0, 1, 0, 1, 0, 1, 0] });
  const curves = await ownCurves(data);
  const times = wholeTimes.subarray(1);
  expectClose(curves.survival.survival(featureMatrix([[]]), times), [
    7 / 8,
    3 / 4,
    3 / 4,
    9 / 16,
    9 / 32,
    9 / 32,
  ]);
  expectClose(curves.censoring.survival(featureMatrix([[]]), times), [1, 5 / 6, 2 / 3, 4 / 9, 4 / 9, 0]);
  const { values, moments } = await influenceAt(0.6, data, { ...curves, times });
  expectClose(values, [0, 3 / 4, 0, 3 / 4, -3 / 8, 9 / 8, 9 / 8, 9 / 8]);
  expectClose(
    [moments.estimate, 8 * moments.variance, effectiveSize(moments, designOf(data), 0.05)],
    [9 / 16, 81 / 256, 8 / (45 / 23)],
  );
  expectClose(
    waldLimit(moments, designOf(data), 0.05),
    9 / 16 - (1.6448536269514722 * (9 / 16)) / Math.sqrt(8),
  );
});

const uniform = modelFrom((_, time) => Math.max(0, 1 - time / 100));
const ladder = (rows) =>
  survivalData({ time: Array.from({ length: rows }, (_, i) => i + 1), event: new Array(rows).fill(1) });
const onLadder = { survival: uniform, censoring: neverCensored, times: ladder(100).time };
const anyRow = featureMatrix([[]]);

test("the bound is the order statistic that each guarantee calls for", async () => {
  const data = ladder(100);
  // 96 of 100 is the least count whose binomial tail at 0.9 is under 0.05.
  expect(binomialTail(96, 100, 0.9)).toBeLessThan(0.05);
  expect(binomialTail(95, 100, 0.9)).toBeGreaterThanOrEqual(0.05);
  expect([...(await calibrate(data, onLadder)).lowerBound(anyRow)]).toEqual([5]);
  expect([...(await calibrate(data, { ...onLadder, guarantee: "marginal" })).lowerBound(anyRow)]).toEqual([
    11,
  ]);
});

test("an over-cautious S is corrected by a τ far above α, once the cap that says it stopped τ is lifted", async () => {
  const gloomy = modelFrom((_, time) => Math.exp(-time / 5));
  const options = { ...onLadder, survival: gloomy, guarantee: "marginal" };
  const capped = await calibrate(ladder(100), options);
  expect(capped.tau).toBe(0.2);
  expect([...capped.lowerBound(anyRow)]).toEqual([2]);
  expect(capped.warnings[0].code).toBe("max-tau");
  const calibration = await calibrate(ladder(100), { ...options, maxTau: 1 });
  expect(calibration.tau).toBeGreaterThan(0.85);
  expect([...calibration.lowerBound(anyRow)]).toEqual([11]);
});

test("28 rows give a bound of 0 with the reason, and 29 a positive one", async () => {
  const tooFew = await calibrate(ladder(28), onLadder);
  expect(tooFew.predict(anyRow)).toEqual({ lowerBound: Float64Array.of(0), limitedBy: ["calibration"] });
  expect(tooFew.warnings[0].message).toContain("at least 29 calibration rows");
  expect([...(await calibrate(ladder(29), onLadder)).lowerBound(anyRow)]).toEqual([1]);
});

test("each bound says what limited it", async () => {
  const survival = modelFrom(([x], time) => (x === 0 ? Math.max(0, 1 - time / 100) : 1));
  const censoring = modelFrom(([x], time) => (x === 1 && time >= 40 ? 0.01 : 1));
  const data = { ...ladder(100), features: featureMatrix(new Array(100).fill([0])) };
  const calibration = await calibrate(data, { ...onLadder, survival, censoring });
  expect(calibration.predict(featureMatrix([[0], [1], [2]]))).toEqual({
    lowerBound: Float64Array.of(5, 40, 100),
    limitedBy: ["survival", "censoring", "follow-up"],
  });
});

test("copies of a row in one cluster add no evidence, and the scale of the weights means nothing", async () => {
  const data = ladder(100);
  const copies = [...data.time.keys(), ...data.time.keys(), ...data.time.keys()];
  const limit = async (rows) => (await calibrate(rows, onLadder)).table.find(({ tau }) => tau === 0.15).limit;
  expectClose(
    await limit({ ...selectRows(data, copies), clusters: Int32Array.from(copies) }),
    await limit(data),
    // A little is lost, since the variance is known to rest on fewer clusters than rows.
    0.002,
  );
  expectClose(await limit({ ...data, weights: data.weights.map(() => 50) }), await limit(data));
});

test("a few large clusters draw a warning", async () => {
  const data = { ...ladder(100), clusters: new Int32Array(100).map((_, row) => row % 5) };
  expect(codesOf(await calibrate(data, onLadder))).toContain("few-clusters");
});

test("so do many clusters, when a few of them hold most rows", async () => {
  const clusters = new Int32Array(100).map((_, row) => (row % 2 ? row % 4 : 10 + row));
  const { warnings } = await calibrate({ ...ladder(100), clusters }, { ...onLadder, guarantee: "marginal" });
  // 100² / (2 × 25² + 50)
  expect(warnings).toEqual([{ code: "few-clusters", message: expect.stringContaining("worth only 7.7") }]);
});

test("bad options are refused by name", async () => {
  await expectError(() => calibrate(ladder(5), { ...onLadder, alpha: 1 }), "bad-option", "`alpha`");
  await expectError(() => calibrate(ladder(5), { ...onLadder, alfa: 0.1 }), "bad-option", '"alfa"');
  await expectError(
    () => calibrate(ladder(5), { ...onLadder, survival: kaplanMeier() }),
    "bad-option",
    "fitted model",
  );
});
