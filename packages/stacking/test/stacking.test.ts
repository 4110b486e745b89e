import { lognormal, weibull } from "@tcsurv/aft";
import { forCensoring, kaplanMeier, modelFrom, screened, survivalData } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { cox } from "@tcsurv/cox";
import { superLearner } from "@tcsurv/stacking";
import { setting, trueCurves } from "@tcsurv/studies";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mean, rootMeanSquare, simulated } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { minimiseOnSimplex } from "../src/simplex.ts";

const data = simulated(3, 400);
const fixed = (name, model) => ({ name, fit: () => model });
const weightsOf = ({ learners }) => learners.map(({ weight }) => weight);
const broken = { name: "broken", fit: () => Promise.reject(new Error("out of cheese")) };

test("Westling's losses are the squared errors to the weighted targets, summed the slow way", async () => {
  const tied = survivalData({
    ...data,
    time: data.time.map(Math.ceil),
    weights: data.time.map((_, row) => 1 + (row % 3)),
  });
  const S = (t) => Math.exp(-t / 6);
  const G = (t) => Math.exp(-Math.floor(t) / 4);
  const { survival, censoring } = await superLearner(tied, {
    loss: "westling",
    survival: [
      fixed(
        "S",
        modelFrom((_, t) => S(t)),
      ),
      broken,
    ],
    censoring: fixed(
      "G",
      modelFrom((_, t) => G(t)),
    ),
  });
  const last = tied.time.toSorted()[0.9 * 400 - 1];
  const grid = quantileGrid(
    tied.time.filter((t) => t <= last),
    64,
  );
  const loss = (curve, drop) =>
    mean(
      tied.time.map(
        (y, row) =>
          tied.weights[row] *
          mean(grid.map((t) => (1 - (y <= t ? drop(y, tied.event[row]) : 0) - curve(t)) ** 2)),
      ),
    ) / mean(tied.weights);
  expectClose(
    survival.risk,
    loss(S, (y, event) => event / Math.max(0.025, G(y - 1))),
  );
  expectClose(
    censoring.risk,
    loss(G, (y, event) => (1 - event) / Math.max(0.025, S(y))),
  );
});

test("the likelihood's losses and weights are those worked out by hand", async () => {
  // Events at 1, 2 and 2, a case censored at 1, and one that is followed to 3.
  const few = survivalData({ time: [1, 2, 2, 1, 3], event: [1, 1, 1, 0, 0] });
  const geometric = (rate) =>
    fixed(
      `${rate}`,
      modelFrom((_, t) => (1 - rate) ** Math.floor(t)),
    );
  const chances = (h) => [h, (1 - h) * h, (1 - h) * h, 1 - h, (1 - h) ** 3];
  const { survival } = await superLearner(few, {
    survival: [geometric(0.1), geometric(0.4)],
    censoring: cox(),
    folds: 2,
  });
  const loss = (weight) => {
    const hedged = 0.99 * weight + 0.005;
    return mean(chances(0.1).map((p, row) => -Math.log(hedged * p + (1 - hedged) * chances(0.4)[row])));
  };
  const objective = (weight) => loss(weight) + (weight ** 2 + (1 - weight) ** 2) / 2;
  const best = Array.from({ length: 10_001 }, (_, k) => k / 10_000).reduce((a, b) =>
    objective(b) < objective(a) ? b : a,
  );
  expectClose(
    survival.learners.map((learner) => learner.risk),
    [loss(1), loss(0)],
  );
  expectClose(weightsOf(survival), [best, 1 - best], 1e-4);
});

test("a case censored inside an interval is scored at its own time", async () => {
  // The intervals end at 1, 3, 6, 9, 12, 15 and 18, and the censored cases lie between those times.
  const time = Array.from({ length: 20 }, (_, row) => row + 1);
  const event = time.map((t) => Number(![4, 8, 13].includes(t)));
  const curve = (t) => Math.exp(-t / 10);
  const { survival } = await superLearner(survivalData({ time, event }), {
    survival: ["one", "the same"].map((name) =>
      fixed(
        name,
        modelFrom((_, t) => curve(t)),
      ),
    ),
    censoring: cox(),
    folds: 2,
  });
  const chances = time.map((t, row) => {
    const [start, end] = t === 1 ? [0, 1] : [Math.max(1, 3 * Math.ceil(t / 3) - 3), 3 * Math.ceil(t / 3)];
    if (t > 18) return curve(18);
    return event[row] ? curve(start) - curve(end) : curve(t);
  });
  expectClose(survival.learners[0].risk, -mean(chances.map(Math.log)));
});

test("where a feature all but fixes the censoring time, the stack stays near its best member", async () => {
  const { features } = simulated("subscriptions", 300, 99);
  const times = [1, 3, 6, 12];
  const truth = trueCurves(setting("subscriptions"));
  const errorOf = (model) =>
    rootMeanSquare(model.survival(features, times), truth.survival.survival(features, times));
  for (const seed of [1, 2, 3]) {
    const rows = simulated("subscriptions", 1000, seed);
    const { survival } = await superLearner(rows, {
      survival: [kaplanMeier(), lognormal()],
      censoring: lognormal(),
    });
    expect(errorOf(survival)).toBeLessThan(errorOf(await lognormal().fit(rows)) + 0.005);
  }
});

test.each(["likelihood", "westling"])(
  "a mixture of two fixed curves is recovered by the %s loss",
  async (loss) => {
    const time = Array.from({ length: 1000 }, (_, i) => (i < 300 ? i / 300 : (4 * (i - 300)) / 700));
    const upTo = (end) =>
      fixed(
        `up to ${end}`,
        modelFrom((_, t) => Math.max(0, 1 - t / end)),
      );
    const { survival } = await superLearner(survivalData({ time, event: time.map(() => 1) }), {
      survival: [upTo(1), upTo(4)],
      loss,
      censoring: cox(),
    });
    expectClose(weightsOf(survival), [0.3, 0.7], 0.01);
  },
);

test("the weights meet the conditions for a minimum on the simplex", () => {
  const point = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 3, maxLength: 3 });
  const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);
  fc.assert(
    fc.property(fc.array(point, { minLength: 1, maxLength: 7 }), point, (points, target) => {
      const gram = points.map((a) => points.map((b) => dot(a, b)));
      const cross = Float64Array.from(points, (a) => dot(a, target));
      const weights = minimiseOnSimplex({ gram: Float64Array.from(gram.flat()), cross }, [...points.keys()]);
      const slopes = gram.map((line, k) => dot(line, weights) - cross[k]);
      expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
      expectClose([mean(weights) * points.length, dot(slopes, weights)], [1, Math.min(...slopes)], 1e-7);
    }),
    { numRuns: 500 },
  );
});

test("a learner that memorises its training rows gets no weight", async () => {
  const memoriser = {
    name: "memoriser",
    fit({ features, time }) {
      const seen = new Map(Array.from(time, (y, row) => [features.values[row], y]));
      return modelFrom(([x], t) => Number(t < (seen.get(x) ?? 0)));
    },
  };
  const uncensored = { ...data, event: data.event.map(() => 1) };
  const { survival } = await superLearner(uncensored, {
    survival: [memoriser, kaplanMeier(), lognormal()],
    censoring: cox(),
  });
  expect(survival.learners[0].weight).toBeLessThan(0.01);
  expect(survival.learners[0].risk).toBeGreaterThan(2 * survival.risk);
});

test("a learner that throws is dropped with a warning, in a fold or on all rows", async () => {
  const late = {
    name: "late",
    fit: (rows) => (rows.time.length === 400 ? broken.fit() : trueCurves(setting(3)).survival),
  };
  const fit = await superLearner(data, { survival: [broken, late, cox()], censoring: cox() });
  expect(weightsOf(fit.survival)).toEqual([0, 0, 1]);
  expect(codesOf(fit)).toEqual(["learner-failed", "learner-failed"]);
  expect(fit.warnings[0].message).toMatch(/broken.*out of cheese/);
  await expectError(
    () => superLearner(data, { survival: [broken, broken], censoring: cox() }),
    "learner-failed",
    "broken #2: out of cheese",
  );
});

test("a screener sees only each fold's training rows, and supplied folds are used", async () => {
  const seen = [];
  const spy = { name: "spy", select: ({ time }) => [seen.push(time.length) * 0] };
  const folds = data.time.map((_, row) => Number(row < 100));
  await superLearner(data, { survival: [screened(cox(), spy), kaplanMeier()], censoring: cox(), folds });
  expect(seen).toEqual([300, 100, 400]);
});

test("variants get distinct names, and by Westling's loss no learner beats the stack", async () => {
  const { survival } = await superLearner(data, {
    survival: [cox(), cox({ ridge: 5 }), weibull(), weibull()],
    loss: "westling",
    censoring: cox(),
  });
  expect(survival.learners.map(({ name }) => name)).toEqual(["cox", "cox(ridge=5)", "weibull", "weibull #2"]);
  for (const { risk: loss } of survival.learners) expect(loss).toBeGreaterThanOrEqual(survival.risk - 1e-12);
});

test("one learner is used alone, on the data turned around for censoring", async () => {
  const { censoring } = await superLearner(data, { survival: cox(), censoring: cox() });
  expect(censoring.survival(data.features, [1, 3])).toEqual(
    (await cox().fit(forCensoring(data))).survival(data.features, [1, 3]),
  );
});

test("without censoring G is exactly 1", async () => {
  const { censoring } = await superLearner(
    { ...data, event: data.event.map(() => 1) },
    { survival: [cox(), weibull()], censoring: [cox(), weibull()] },
  );
  expect(new Set(censoring.survival(data.features, [0, 5, 1e9]))).toEqual(new Set([1]));
});
