import { featureMatrix, forCensoring, modelFrom, survivalData } from "@tcsurv/core";
import { createRandom, normalTail } from "@tcsurv/core/numerics";
import {
  dftAdaptiveCT,
  dftAdaptiveT,
  dftFixed,
  drawSample,
  drCosarc,
  gaussianProcess,
  setting,
  trueCurves,
  uncalibrated,
} from "@tcsurv/studies";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mean } from "../../../test/support/data.ts";
import { expectClose, expectError, expectEvery } from "../../../test/support/expect.ts";
import { drawCensoringTimes } from "../src/rivals/dr-cosarc.ts";

test("without censoring, DFT-fixed with c₀ = ∞ is split conformal prediction", () =>
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 80 }), fc.nat(), (n, seed) => {
      const { data: observed, eventTime } = drawSample(setting(2), n, seed);
      const data = survivalData({
        features: observed.features,
        time: eventTime,
        event: eventTime.map(() => 1),
      });
      const curves = {
        survival: trueCurves(setting(2)).survival,
        censoring: modelFrom(() => 1),
        times: eventTime,
      };
      const quantiles = uncalibrated(curves).lowerBound(data.features);
      const scores = quantiles.map((quantile, row) => quantile - eventTime[row]).sort();
      const margin = scores[Math.ceil((9 * (n + 1)) / 10) - 1] ?? Infinity;
      expectClose(
        dftFixed(data, { ...curves, cutoff: Infinity }).lowerBound(data.features),
        quantiles.map((quantile) => Math.max(0, quantile - margin)),
      );
    }),
  ));

// Ten rows with T = 1 … 10. The first is of a kind that is seen half as often, so it counts twice.
const time = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const rows = survivalData({
  time,
  event: time.map(() => 1),
  censoringTime: time.map(() => 20),
  features: time.map((t) => [Number(t === 1)]),
});
const curves = {
  survival: modelFrom((_, t) => 1 - t / 11),
  censoring: modelFrom(([rare], t) => (t >= 4 && !rare ? 0.4 : 1 - rare / 2)),
  times: time,
};
const common = featureMatrix([[0]]);

test("the weighted rivals give the bounds worked by hand", () => {
  // At L = 2 the miscoverage is 2/11, at 3 it is 3/11, at 4 it is 4/11, at 5 it is 9.5/24.5 and at 6 it is 12/24.5.
  const bound = (rival, alpha, more) => rival(rows, { ...curves, alpha, ...more }).lowerBound(common)[0];
  expect([0.15, 0.2, 0.3, 0.4].map((alpha) => bound(dftAdaptiveT, alpha))).toEqual([1, 2, 3, 5]);
  // G falls below 1 / ln 10 at time 4.
  expect(bound(dftAdaptiveCT, 0.4)).toBe(4);
  // Of a weight of 12, the new row has 1 and the first has 2, so a quarter may lie below the time 2.
  expect([0.24, 0.25].map((alpha) => bound(dftFixed, alpha, { cutoff: 4 }))).toEqual([1, 2]);
});

test("DR-COSARC is capped at the model's quantile, and needs no censoring times", async () => {
  const unknown = { ...rows, censoringTime: undefined };
  const baseline = () => ({ lowerBound: () => Float64Array.of(9) });
  expect([...drCosarc(unknown, { ...curves, alpha: 0.25, baseline }).lowerBound(common)]).toEqual([3]);
  await expectError(() => dftAdaptiveT(unknown, curves), "bad-data", "censoringTime");
});

test("drawn censoring times follow the true ones", () => {
  const { data, censoringTime } = drawSample(setting(3), 4000, 1);
  const times = new Float64Array(2000).map((_, j) => (j + 1) / 50);
  const drawn = drawCensoringTimes(data, { ...trueCurves(setting(3)), times }, 1);
  expectEvery(drawn, (c, row) => c >= data.time[row]);
  for (const t of [1, 3, 6])
    expectClose(mean(drawn.map((c) => c > t)), mean(censoringTime.map((c) => c > t)), 0.02);
});

test("the Gaussian process finds a normal time's mean and spread", async () => {
  const random = createRandom(1);
  const features = Array.from({ length: 1500 }, () => [6 * random.uniform()]);
  const censoringTime = features.map(([x]) => 10 + 2 * Math.sin(x) + random.normal());
  const data = survivalData({ features, time: censoringTime, event: features.map(() => 0), censoringTime });
  const model = await gaussianProcess().fit(forCensoring(data));
  expectClose(
    model.survival(featureMatrix([[1], [4]]), [8, 10, 12]),
    [1, 4].flatMap((x) => [8, 10, 12].map((t) => normalTail(t - 10 - 2 * Math.sin(x)))),
    0.06,
  );
});
