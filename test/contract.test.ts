import { sliceFeatures } from "@tcsurv/core/data";
import fc from "fast-check";
import {
  boosting,
  cox,
  decodeCurves,
  defineLearner,
  defineModel,
  exponential,
  featureMatrix,
  fields,
  forCensoring,
  forest,
  gam,
  kaplanMeier,
  lassoScreener,
  loglogistic,
  lognormal,
  marginalScreener,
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
  workerPool,
} from "tcsurv";
import { describe, expect, test } from "vitest";
import { cohort, simulated, throughJson, tiedData } from "./support/data.ts";
import { expectClose, expectError } from "./support/expect.ts";

const deterministic = [
  kaplanMeier(),
  cox({ ties: "breslow" }),
  weibull(),
  exponential(),
  lognormal(),
  loglogistic(),
];
const others = [
  cox(),
  cox({ ridge: 3 }),
  lognormal({ spread: "features", bends: 3 }),
  weibull({ spread: "features" }),
  gam(),
  gam({ select: false }),
  forest({ trees: 30 }),
  obliqueForest({ trees: 30 }),
  boosting({ trees: 30 }),
  penalisedCox(),
  neural({ epochs: 4 }),
  piecewise(),
  piecewise({ regressor: randomForestRegressor({ trees: 3, rowsPerTree: 100 }) }),
  screened(cox(), lassoScreener()),
  screened(forest({ trees: 10 }), marginalScreener()),
];

const data = cohort("veteran");
const times = [0, 0.5, 1, 10, 30, 100, 300, 999, 1e9];

function expectCurves(values, steps) {
  expect(values).toBeInstanceOf(Float64Array);
  const bad = values.findIndex((value, i) => !(value >= 0 && value <= (i % steps === 0 ? 1 : values[i - 1])));
  expect(bad, `${values[bad - 1]} then ${values[bad]}`).toBe(-1);
}

describe.each([...deterministic, ...others])("$name", (learner) => {
  const curves = async (rows, at = times, context = {}) =>
    (await learner.fit(rows, context)).survival(data.features, at);

  test("gives curves that start at 1, fall, and stay in [0, 1] far outside the data", async () => {
    const model = await learner.fit(data);
    const values = model.survival(data.features, times);
    expectCurves(values, times.length);
    expect(new Set(model.survival(data.features, [-1, 0]))).toEqual(new Set([1]));
    expect(values[times.indexOf(300)]).toBeLessThan(0.6);
    expectCurves(
      model.survival(featureMatrix([1e12, -1e12].map((value) => new Array(7).fill(value))), times),
      times.length,
    );
  });

  test("fits any small, tied data, for survival and for censoring", () =>
    fc.assert(
      fc.asyncProperty(tiedData(1), fc.boolean(), async (tied, turn) => {
        const model = await learner.fit(turn ? forCensoring(tied) : tied);
        const values = model.survival(tied.features, times);
        expectCurves(values, times.length);
        expect(decodeCurves(throughJson(model)).survival(tied.features, times)).toEqual(values);
      }),
      { numRuns: 25 },
    ));

  test("fits one row, and no features", async () => {
    expectCurves(await curves(selectRows(data, [0])), times.length);
    const bare = survivalData({ time: data.time, event: data.event });
    expectCurves((await learner.fit(bare)).survival(bare.features, times), times.length);
  });

  test("predicts a row the same in any batch, and times in any order", async () => {
    const model = await learner.fit(data);
    const many = selectRows(
      data,
      Array.from({ length: 600 }, (_, i) => i % 137),
    ).features;
    expect(model.survival(sliceFeatures(many, 300, 1), times.toReversed()).reverse()).toEqual(
      model.survival(many, times).slice(300 * times.length, 301 * times.length),
    );
    expect(model.survival(sliceFeatures(many, 0, 0), times)).toHaveLength(0);
    await expectError(() => model.survival(featureMatrix([[1]]), times), "bad-data", "7 features");
  });

  test("gives the same bits for the same seed, and leaves the data alone", async () => {
    expect(await curves(data, times, { seed: 5 })).toEqual(await curves(data, times, { seed: 5 }));
    expect(data).toEqual(cohort("veteran"));
  });

  test("only rescales when the unit of time changes", async () => {
    const seconds = (days) => days * 86_400;
    expectClose(
      await curves({ ...data, time: data.time.map(seconds) }, times.map(seconds)),
      await curves(data),
      1e-6,
    );
  });

  test("serves for both curves in a stack that is saved and loaded", async () => {
    const rows = simulated(3, 150);
    const stacks = await superLearner(rows, {
      survival: [learner, learner],
      censoring: [learner, learner],
      folds: 2,
    });
    expect(stacks.warnings.filter(({ code }) => code === "learner-failed")).toEqual([]);
    for (const stack of [stacks.survival, stacks.censoring]) {
      expect(decodeCurves(throughJson(stack)).survival(rows.features, times)).toEqual(
        stack.survival(rows.features, times),
      );
    }
  });
});

test.each(deterministic)("$name takes a weight of k as k copies", async (learner) => {
  const curves = async (rows) => (await learner.fit(rows)).survival(data.features, times);
  const weights = data.time.map((_, row) => row % 4);
  const copies = [...weights].flatMap((count, row) => new Array(count).fill(row));
  expectClose(await curves({ ...data, weights }), await curves(selectRows(data, copies)), 1e-8);
});

test.each([
  { learner: piecewise(), within: 0.002 },
  { learner: piecewise({ regressor: randomForestRegressor() }), within: 0.02 },
  { learner: boosting(), within: 0.02 },
  { learner: neural(), within: 0.02 },
  { learner: forest(), within: 0.02 },
  { learner: obliqueForest(), within: 0.02 },
])(
  "with no features and whole-number times, $learner.name matches Kaplan–Meier",
  async ({ learner, within }) => {
    // Of 1,000 cases, 300 end at 1; of the 600 still followed, 300 end at 2; of 200, 100 end at 3.
    const groups = [
      [1, 1, 300],
      [1, 0, 100],
      [2, 1, 300],
      [2, 0, 100],
      [3, 1, 100],
      [3, 0, 100],
    ];
    const cases = groups.flatMap((group) => new Array(group[2]).fill(group));
    const bare = survivalData({ time: cases.map(([time]) => time), event: cases.map(([, event]) => event) });
    const curve = (await learner.fit(bare)).survival(sliceFeatures(bare.features, 0, 1), [1, 2, 3]);
    const gaps = [0.7, 0.35, 0.175].map((value, j) => Math.abs(value - curve[j]));
    expect(Math.max(...gaps), String(curve)).toBeLessThan(within);
  },
);

describe("a learner made with the public kit", () => {
  const decay = (options, chance = (rate, time) => Math.exp(-rate * time)) =>
    defineLearner({
      kind: "cox",
      options,
      schema: { rate: fields.optional(fields.positive, 0.01) },
      fit: ({ features: { columns } }, { settings: { rate } }) =>
        defineModel({
          columns,
          curves: (_, at) => () => (j) => chance(rate, at[j]),
          toJSON: () => ({ kind: "decay" }),
        }),
    });

  test("has its options checked and its name derived", async () => {
    expect(decay().name).toBe("cox");
    expect(decay({ rate: 2 }).name).toBe("cox(rate=2)");
    await expectError(() => decay({ rate: -1 }), "bad-option", "`rate` must be a number above 0");
    await expectError(() => decay({ rat: 1 }), "bad-option", '"rat"');
  });

  test("is never taken for the built-in learner of the same kind on a thread", async () => {
    const executor = workerPool({ threads: 2 });
    const { survival } = await superLearner(data, {
      survival: screened(decay(), marginalScreener()),
      censoring: cox(),
      executor,
    }).finally(executor.close);
    expectClose(survival.survival(sliceFeatures(data.features, 0, 1), [100]), [Math.exp(-1)]);
  });

  test("is dropped from a stack if its curves are no chances", async () => {
    const { warnings } = await superLearner(data, {
      survival: [decay({}, () => Number.NaN), weibull()],
      censoring: cox(),
    });
    expect(warnings[0].message).toContain("gave NaN");
  });
});
