import { createRandom, range } from "@tcsurv/core/numerics";
import { integratedBrierScore } from "@tcsurv/metrics";
import { drawSample, exponentialLaw, lognormalLaw, trueCurves } from "@tcsurv/studies";
import {
  boosting,
  cox,
  featureMatrix,
  forest,
  lassoScreener,
  lognormal,
  marginalScreener,
  modelFrom,
  neural,
  obliqueForest,
  penalisedCox,
  piecewise,
  randomForestRegressor,
  screened,
  selectRows,
  superLearner,
  survivalData,
  weibull,
} from "tcsurv";
import { expect, test } from "vitest";
import { meanOverTime } from "../packages/metrics/src/brier.ts";
import { cohort, reference, rootMeanSquare, simulated } from "./support/data.ts";
import { codesOf, expectError } from "./support/expect.ts";

test.each(["gbsg", "pbc", "veteran"])(
  "on %s, the forest's held-out Brier score is within two percent of ranger's, or better",
  async (name) => {
    const data = cohort(name);
    const { times, brier } = reference("ranger")[name];
    const rows = range(data.time.length);
    const models = await Promise.all(
      [0, 1, 2, 3, 4].map((fold) =>
        forest().fit(
          selectRows(
            data,
            rows.filter((row) => row % 5 !== fold),
          ),
        ),
      ),
    );
    const curves = Array.from(rows, (row) =>
      models[row % 5].survival(selectRows(data, [row]).features, times),
    );
    const numbered = { ...data, features: featureMatrix(Array.from(rows, (row) => [row])) };
    const heldOut = modelFrom(([row], time) => curves[row][times.indexOf(time)]);
    expect(integratedBrierScore(numbered, heldOut, times) / meanOverTime(brier, times)).toBeLessThan(1.02);
  },
);

// Every row has the same median, so all the curves cross there.
const crossing = {
  name: "crossing",
  features: 2,
  event: ([w]) => lognormalLaw(1, 0.2 + 0.4 * w),
  censoring: () => exponentialLaw(0.05),
};

test.each([
  { learner: neural(), share: 0.8 },
  { learner: piecewise(), share: 0.8 },
  { learner: forest(), share: 0.8 },
  { learner: boosting(), share: 0.8 },
  { learner: piecewise({ regressor: randomForestRegressor() }), share: 1 },
])("on crossing hazards, $learner.name has under $share of Cox's error", async ({ learner, share }) => {
  const { data } = drawSample(crossing, 1500, 1);
  const { features } = drawSample(crossing, 300, 2).data;
  const times = [0.5, 1, 1.5, 2, 3, 4, 6, 8];
  const errorOf = async (fitted) =>
    rootMeanSquare(
      (await fitted.fit(data)).survival(features, times),
      trueCurves(crossing).survival.survival(features, times),
    );
  expect(await errorOf(learner)).toBeLessThan(share * (await errorOf(cox())));
});

function wideData() {
  const random = createRandom(1);
  const features = Array.from({ length: 300 }, () => Array.from({ length: 500 }, random.normal));
  const time = features.map(([a, b]) => -Math.log(random.uniform()) * Math.exp(a - b));
  return survivalData({ features, time, event: time.map(() => random.uniform() < 0.8) });
}

test("with 500 features and 300 rows, a screened library fits and finds the signal", async () => {
  const library = [screened(cox(), lassoScreener()), screened(weibull(), marginalScreener())];
  const { survival } = await superLearner(wideData(), { survival: library, censoring: library[1], folds: 3 });
  const [safe, risky] = survival.survival(
    featureMatrix([1, -1].map((sign) => new Array(500).fill(0).with(0, sign).with(1, -sign))),
    [1],
  );
  expect(safe - risky).toBeGreaterThan(0.6);
});

test("with 500 features and 300 rows, a penalised Cox model finds the two that matter", async () => {
  const [first, second, ...rest] = (await penalisedCox().fit(wideData())).coefficients;
  expect(first).toBeLessThan(-0.5);
  expect(second).toBeGreaterThan(0.5);
  expect(Math.max(...rest.map(Math.abs))).toBeLessThan(0.15);
});

test("where risk turns on a sum of features, an oblique forest has under 0.8 of the plain one's error", async () => {
  const slanted = {
    name: "slanted",
    features: 4,
    event: ([a, b, c, d]) => lognormalLaw(a + b > c + d ? 2 : 0, 0.5),
    censoring: () => exponentialLaw(0.05),
  };
  const { data } = drawSample(slanted, 1000, 1);
  const {
    data: { features },
  } = drawSample(slanted, 300, 2);
  const times = [1, 2, 4, 8];
  const truth = trueCurves(slanted).survival.survival(features, times);
  const errorOf = async (learner) =>
    rootMeanSquare((await learner.fit(data)).survival(features, times), truth);
  expect(await errorOf(obliqueForest())).toBeLessThan(0.8 * (await errorOf(forest())));
});

test.each([20, 40, 100])(
  "with %i rows, neither weights nor copies make the flexible log-normal collapse",
  async (rows) => {
    const data = simulated(6, rows, 3);
    const copies = selectRows(
      data,
      Array.from({ length: 10 * rows }, (_, i) => i % rows),
    );
    const plain = await lognormal().fit(copies);
    for (const repeated of [copies, { ...data, weights: data.weights.map(() => 10) }]) {
      const { scale } = await lognormal({ spread: "features", bends: 3 }).fit(repeated);
      expect(scale).toBeCloseTo(plain.scale, 6);
    }
  },
);

test("thousands of features are refused at once, with the way out", () =>
  expectError(
    () => cox().fit(survivalData({ time: [1], event: [1], features: [new Array(2001).fill(0)] })),
    "too-large",
    "screened(",
  ));

test.each([cox(), weibull()])(
  "with 500 features and 300 rows, an unscreened $name falls back on a penalty",
  async (learner) => {
    const model = await learner.fit(wideData());
    const sizes = model.coefficients.map(Math.abs);
    expect(codesOf(model)).toEqual(["penalised"]);
    expect(Math.min(sizes[0], sizes[1])).toBeGreaterThan(Math.max(...sizes.slice(2)));
  },
);
