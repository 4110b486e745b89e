import { lognormal } from "@tcsurv/aft";
import { forCensoring, kaplanMeier, modelFrom, screened, selectRows } from "@tcsurv/core";
import { defineLearner } from "@tcsurv/core/contracts";
import { quantileGrid } from "@tcsurv/core/data";
import { withPlaces } from "@tcsurv/core/support";
import { cox, marginalScreener } from "@tcsurv/cox";
import { forest } from "@tcsurv/forest";
import { superLearner } from "@tcsurv/stacking";
import { crossFit } from "@tcsurv/stacking/internal";
import { expect, test } from "vitest";
import { simulated } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

const data = simulated(3, 120);
const times = quantileGrid(data.time, 400);
const folds = data.time.map((_, row) => row % 3);

/** One row's held-out curve. */
function curveOf({ heldOut }, row, pair = heldOut, curve = "survival") {
  const { features } = selectRows(withPlaces(heldOut.data), [heldOut.rows.indexOf(row)]);
  return pair[curve].survival(features, times);
}

test("a row's held-out curves are those of a fit to the other folds, and the stacks are superLearner's", async () => {
  const options = { survival: cox(), censoring: cox(), folds };
  const fit = await crossFit(data, times, options);
  const others = selectRows(
    data,
    [...folds.keys()].filter((row) => folds[row] !== folds[7]),
  );
  const { features } = selectRows(data, [7]);
  expectClose(curveOf(fit, 7), (await cox().fit(others)).survival(features, times));
  expectClose(
    curveOf(fit, 7, fit.heldOut, "censoring"),
    (await cox().fit(forCensoring(others))).survival(features, times),
  );
  expect(fit.survival.survival(features, times)).toEqual(
    (await superLearner(data, options)).survival.survival(features, times),
  );
});

test("on its training times, a curve never steps at the row's own", async () => {
  const fit = await crossFit(data, times, { survival: lognormal(), censoring: cox(), folds });
  const whole = curveOf(fit, 7);
  const stepped = curveOf(fit, 7, fit.heldOut.onTrainingTimes);
  const isTrainingTime = (time) => folds[data.time.indexOf(time)] !== folds[7];
  expect([...stepped]).toEqual(
    Array.from(times, (time, j) => (isTrainingTime(time) ? whole[j] : (stepped[j - 1] ?? 1))),
  );
});

const memoriser = {
  name: "memoriser",
  fit({ features, time }) {
    const seen = new Map(Array.from(time, (y, row) => [features.values[row], y]));
    return modelFrom(([x], t) => (seen.has(x) ? Number(t < seen.get(x)) : Math.exp(-t / 5)));
  },
};
const fixed = (rate) => ({ name: `rate ${rate}`, fit: () => modelFrom((_, t) => Math.exp(-rate * t)) });

test.each([
  ["a memoriser", memoriser],
  ["a memoriser behind a screener", screened(memoriser, marginalScreener())],
  ["a stack's weights", [memoriser, fixed(0.05), fixed(1)]],
])("no row's outcome reaches its own curves through %s", async (_, library) => {
  const changed = { ...data, time: data.time.with(7, 40), event: data.event.with(7, 1 - data.event[7]) };
  const [before, after] = await Promise.all(
    [data, changed].map((rows) => crossFit(rows, times, { survival: library, censoring: library, folds })),
  );
  // Only the times at which the weights are scored may shift a little.
  const tolerance = Array.isArray(library) ? 0.003 : 0;
  for (const curve of ["survival", "censoring"])
    expectClose(
      curveOf(after, 7, after.heldOut, curve),
      curveOf(before, 7, before.heldOut, curve),
      tolerance,
    );
});

test("a fold's weights are chosen without it", async () => {
  const complete = {
    ...data,
    event: data.event.map(() => 1),
    time: folds.map((fold, row) => (fold === 0 ? 100 + row : 0.01 * (1 + row))),
  };
  const fit = await crossFit(complete, times, {
    survival: [fixed(0.001), fixed(2)],
    censoring: kaplanMeier(),
    folds,
  });
  expect(fit.survival.learners[0].weight).toBeGreaterThan(0.2);
  // Without the long-lived fold, the slow curve is of little use.
  expect(curveOf(fit, 0).at(-1)).toBeLessThan(fit.survival.learners[0].weight - 0.1);
});

test("a forest's held-out curves are its out-of-bag ones", async () => {
  const fit = await crossFit(data, times, { survival: forest({ trees: 40 }), censoring: cox() });
  expectClose(
    curveOf(fit, 7),
    fit.survival.learners[0].model.outOfBag(times).subarray(7 * times.length, 8 * times.length),
  );
});

test("large data is held out in a sample from one fold, whose fit is the one that is given", async () => {
  const large = simulated(1, 110_000);
  let fits = 0;
  const counting = { name: "counting", fit: (rows) => kaplanMeier().fit(rows, { seed: ++fits }) };
  const { heldOut } = await crossFit(large, Float64Array.of(1, 5), {
    survival: counting,
    censoring: kaplanMeier(),
  });
  const eventShare = ({ event, weights }) =>
    weights.reduce((a, w, row) => a + w * event[row], 0) / weights.reduce((a, w) => a + w, 0);
  expect(fits).toBe(1);
  expect(heldOut.rows.length).toBe(20_000);
  expect(heldOut.training.length).toBe(88_000);
  expectClose(eventShare(heldOut.data), eventShare(large), 1e-4);
});

test("on large data, a small group keeps all its rows, and each group its whole weight", async () => {
  const data = simulated(1, 30_000);
  const groups = Int32Array.from(data.time, (_, row) => Number(row % 300 === 0));
  const { heldOut } = await crossFit({ ...data, groups }, Float64Array.of(1), {
    survival: kaplanMeier(),
    censoring: kaplanMeier(),
  });
  const weightsOf = (group) => heldOut.data.weights.filter((_, i) => heldOut.data.groups[i] === group);
  expect(weightsOf(1).length).toBe(100);
  expect(weightsOf(0).length).toBeLessThan(21_000);
  expectClose(
    [0, 1].map((group) => weightsOf(group).reduce((a, b) => a + b)),
    [29_900, 100],
  );
});

test("a learner that stops early is not refitted: its curve is the mean of its folds'", async () => {
  const rates = [];
  const erratic = defineLearner({
    kind: "erratic",
    stopsEarly: true,
    fit() {
      const rate = rates.push(0);
      return modelFrom((_, time) => Math.exp(-rate * time));
    },
  });
  const data = simulated(1, 60);
  const { survival } = await crossFit(data, Float64Array.of(1), {
    survival: erratic,
    censoring: kaplanMeier(),
    folds: 3,
  });
  expectClose(survival.survival(data.features, [1])[0], (Math.exp(-1) + Math.exp(-2) + Math.exp(-3)) / 3);
});
