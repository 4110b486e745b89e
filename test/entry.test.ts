import { exponential, loglogistic, lognormal, weibull } from "@tcsurv/aft";
import { kaplanMeier, selectRows, survivalData } from "@tcsurv/core";
import { createRandom, normalTail } from "@tcsurv/core/numerics";
import { cox } from "@tcsurv/cox";
import { forest } from "@tcsurv/forest";
import { gam } from "@tcsurv/gam";
import { superLearner } from "@tcsurv/stacking";
import { expect, test } from "vitest";
import { cohort, inMonths, reference } from "./support/data.ts";
import { expectClose, expectError } from "./support/expect.ts";

const r = reference("entry");
const entered = (weight) => {
  const data = cohort("gbsg", { time: inMonths, weight });
  return { ...data, entry: data.time.map((time, row) => Math.floor((time * (row % 5)) / 5)) };
};
const data = entered();
const first = (count) => selectRows(data, [0, 1, 2].slice(0, count)).features;

test("Kaplan–Meier with entry is R's", async () =>
  expectClose((await kaplanMeier().fit(data)).survival(first(1), r.times), r.kaplanMeier));

test.each(["efron", "breslow"])("Cox with entry, weights and %s ties is R's", async (ties) => {
  const model = await cox({ ties }).fit(entered((row) => 0.5 + (row % 4) * 0.75));
  for (const estimate of ["coefficients", "standardErrors", "logLikelihood"])
    expectClose(model[estimate], r.cox[ties][estimate], 1e-8);
  expectClose(model.survival(first(3), r.times), r.cox[ties].curves, 1e-8);
});

const tails = {
  weibull: [weibull, (z) => Math.exp(-Math.exp(z))],
  exponential: [exponential, (z) => Math.exp(-Math.exp(z))],
  lognormal: [lognormal, normalTail],
  loglogistic: [loglogistic, (z) => 1 / (1 + Math.exp(z))],
};

test.each(Object.keys(tails))("%s maximises the likelihood given entry, written out", async (family) => {
  const [learner, tail] = tails[family];
  const { values, columns } = data.features;
  const likelihood = ([intercept, ...rest]) =>
    data.time.reduce((total, time, row) => {
      const centre = rest
        .slice(0, columns)
        .reduce((sum, b, j) => sum + b * values[row * columns + j], intercept);
      const s = (t) => (t > 0 ? tail((Math.log(t) - centre) / (rest[columns] ?? 1)) : 1);
      const seen = data.event[row] ? (s(time - 1e-4) - s(time + 1e-4)) / 2e-4 : s(time);
      return total + Math.log(seen / s(data.entry[row]));
    }, 0);
  const model = await learner().fit(data);
  const best = [model.intercept, ...model.coefficients, ...(family === "exponential" ? [] : [model.scale])];
  const errors = [
    model.standardErrors.intercept,
    ...model.standardErrors.coefficients,
    model.standardErrors.logScale,
  ];
  expectClose(model.logLikelihood, likelihood(best), 1e-8);
  best.forEach((value, j) => {
    const [up, down] = [1e-3, -1e-3].map((step) => likelihood(best.with(j, value + step * errors[j])));
    expectClose((up - down) / 2e-3, 0, 1e-3);
  });
  const [at20, at50] = model.survival(first(1), [20, 50]);
  expectClose(model.curvesAfter(first(1))(0, 20)(50), at50 / at20);
});

test.each([
  ["the GAM", gam()],
  ["a flexible Weibull model", weibull({ spread: "features", bends: 3 })],
])("%s finds the true curve, though entry depends on the feature", async (_, learner) => {
  const random = createRandom(1);
  const rows = Array.from({ length: 12_000 }, () => {
    const x = 2 * random.uniform() - 1;
    const time = 10 * Math.sqrt(-Math.log(random.uniform()) / Math.exp(x));
    return { x, time, entry: (6 + 4 * x) * random.uniform() };
  }).filter(({ time, entry }) => time > entry);
  const model = await learner.fit(
    survivalData({
      features: rows.map(({ x }) => [x]),
      time: rows.map(({ time }) => time),
      entry: rows.map(({ entry }) => entry),
      event: rows.map(() => 1),
    }),
  );
  const { features } = survivalData({ features: [[-0.5], [0.5]], time: [1, 1], event: [1, 1] });
  expectClose(
    model.survival(features, [7]),
    [-0.5, 0.5].map((x) => Math.exp(-0.49 * Math.exp(x))),
    0.02,
  );
});

test("a lone early death takes Kaplan–Meier to 0, but not for those who enter later", async () => {
  const few = survivalData({ entry: [1, 3, 3, 3, 5], time: [2, 4, 5, 6, 5], event: [1, 1, 0, 1, 1] });
  const model = await kaplanMeier().fit(few);
  expect(model.survival(few.features, [4])[0]).toBe(0);
  expectClose([4, 5, 6].map(model.curvesAfter(few.features)(0, 3)), [2 / 3, 2 / 3, 0]);
});

test("entry times are refused wherever they would be ignored, and after the exit", async () => {
  await expectError(() => forest().fit(data), "bad-data", "`entry`");
  await expectError(() => superLearner(data, { survival: cox(), censoring: cox() }), "bad-data", "`entry`");
  await expectError(() => survivalData({ time: [1, 2], event: [1, 1], entry: [0, 3] }), "bad-data", "row 2");
});
