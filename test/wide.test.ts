import erfc from "@stdlib/math-base-special-erfc";
import { lognormal } from "@tcsurv/aft";
import { survivalData } from "@tcsurv/core";
import { createRandom, denseDesign, isWorthFitting, normalTail } from "@tcsurv/core/numerics";
import { gam } from "@tcsurv/gam";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rootMeanSquare } from "./support/data.ts";
import { expectClose } from "./support/expect.ts";

test("the tabulated normal tail is the exact one, to rounding", () => {
  const points = Array.from({ length: 5000 }, (_, k) => -8.5 + 0.0034 * k);
  expectClose(
    points.map((z) => normalTail(z) / (erfc(z * Math.SQRT1_2) / 2)),
    points.map(() => 1),
    5e-14,
  );
});

test("the tiled cross-product is the plain sum, at every shape", () =>
  fc.assert(
    fc.property(fc.nat(140), fc.nat(8), (rows, columns) => {
      const { normal } = createRandom(rows);
      const [x, weights] = [rows * columns, rows].map((length) => new Float64Array(length).map(normal));
      const entry = (at) =>
        weights.reduce(
          (sum, w, i) =>
            sum + w * x[i * columns + Math.floor(at / columns)] * x[i * columns + (at % columns)],
          0,
        );
      expectClose(
        denseDesign(x, rows, columns).gram(weights),
        Array.from({ length: columns ** 2 }, (_, at) => entry(at)),
      );
    }),
  ));

test("one effect is worth fitting once its score passes about 1.4 standard errors", () => {
  // The most that a penalty can gain is (z² − 1 − ln z²) / 2.
  const at = (z) =>
    isWorthFitting({ value: 0, gradient: Float64Array.of(5 * z), information: Float64Array.of(25) }, 0);
  expect([0, 1.25, 1.4, 4].map(at)).toEqual([false, false, true, true]);
});

/** Thirty features in five highly correlated families. One bends the log time, and another tilts it. */
function correlated(rows, seed) {
  const { normal } = createRandom(seed);
  const features = Array.from({ length: rows }, () => {
    const families = [0, 1, 2, 3, 4].map(normal);
    return Array.from({ length: 30 }, (_, j) => 0.95 * families[j % 5] + 0.3 * normal());
  });
  const centres = features.map((x) => Math.abs(x[7]) + x[3] / 2);
  return {
    centres,
    data: survivalData({
      features,
      time: centres.map((centre) => Math.exp(centre + normal())),
      event: centres.map(() => 1),
    }),
  };
}

test.each([
  ["the GAM", gam(), 0.07],
  ["the flexible log-normal", lognormal({ spread: "features", bends: 3 }), 0.045],
])("among many correlated features, %s still finds the one that bends", async (_, learner, most) => {
  const training = correlated(1500, 1);
  const fresh = correlated(500, 2);
  const truth = Float64Array.from(fresh.centres, (centre) => normalTail(Math.log(2) - centre));
  const errorOf = async (one) =>
    rootMeanSquare((await one.fit(training.data)).survival(fresh.data.features, [2]), truth);
  expect(await errorOf(lognormal())).toBeGreaterThan(0.15);
  expect(await errorOf(learner)).toBeLessThan(most);
});
