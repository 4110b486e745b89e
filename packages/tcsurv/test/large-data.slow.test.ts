import { createRandom } from "@tcsurv/core/numerics";
import { cox, evaluate, fit, kaplanMeier } from "tcsurv";
import { expect, test } from "vitest";
import { mean } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

const quick = { time: "time", event: "event", survival: kaplanMeier(), censoring: kaplanMeier(), threads: 1 };
const draw = (count, seed, rowFrom) => {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, i) => rowFrom(() => -Math.log(1 - random.uniform()), i));
};

test("very many groups each keep all of their own rows", async () => {
  const rows = draw(45_000, 1, (wait, i) => ({
    time: Math.ceil(6 * wait()),
    event: 1,
    store: `s${i % 750}`,
  }));
  const { summary } = await fit(rows, { ...quick, features: [], groups: "store" });
  expect(new Set(summary.groups.map(({ rows }) => rows))).toEqual(new Set([60]));
  // Nothing ends before 1, and 15% end then, so 60 rows support that bound and hardly ever the next.
  expect(summary.groups.filter(({ medianBound }) => medianBound === 1).length).toBeGreaterThan(740);
  expectClose(summary.scores.model.integratedBrier, summary.scores.kaplanMeier.integratedBrier, 1e-4);
});

test("a promise that needs 29,956 rows is not left with the usual 20,000", async () => {
  const rows = draw(35_000, 1, (_, i) => ({ time: 1 + (i % 5), event: 1 }));
  const model = await fit(rows, { ...quick, alpha: 1e-4 });
  expect(model.summary.calibrationRows).toBe(35_000);
  expect([...model.lowerBound([{}])]).toEqual([1]);
});

test("on large data, evaluate's landmarks agree with a count, even where two arms alternate", async () => {
  const arms = (wait, i) => ({ time: Math.ceil((i % 2 ? 8 : 24) * wait()), event: 1 });
  const model = await fit(draw(2000, 1, arms), quick);
  const rows = draw(40_000, 2, arms);
  const { landmarks } = await evaluate(model, rows, { censoring: kaplanMeier() });
  expect(landmarks).toHaveLength(4);
  for (const { survived, estimate } of landmarks) {
    const [bound] = model.lowerBound([{}], { survived });
    expectClose(
      estimate,
      mean(rows.filter(({ time }) => time > survived).map(({ time }) => time >= bound)),
      0.004,
    );
  }
});

test("at a landmark, evaluate weights each row by its own chance of being observed", async () => {
  // Four in five of the frail are censored at once. The model knows nothing of frailty.
  const lives = (count, seed) =>
    draw(count, seed, (wait, i) => ({
      life: 1 + Math.ceil((i % 2 ? 12 : 60) * wait()),
      frail: i % 2,
      isLost: i % 2 && i % 5 > 0,
    }));
  const model = await fit(
    lives(1000, 1).map(({ life, frail }) => ({ time: life, event: 1, frail })),
    quick,
  );
  const truth = lives(6000, 2);
  const rows = truth.map(({ life, frail, isLost }) => ({
    time: isLost ? 1 : life,
    event: Number(!isLost),
    frail,
  }));
  const { survived, estimate } = (await evaluate(model, rows, { censoring: cox() })).landmarks.find(
    ({ survived }) => survived > 1,
  );
  const [bound] = model.lowerBound([{ frail: 0 }], { survived });
  const coverageIn = (some) =>
    mean(some.filter(({ life }) => life > survived).map(({ life }) => life >= bound));
  expectClose(estimate, coverageIn(truth), 0.01);
  expect(coverageIn(truth.filter(({ isLost }) => !isLost)) - estimate).toBeGreaterThan(0.015);
});

test("a strong competing hazard leaves the bounds and their evaluation sound", async () => {
  const cases = (seed) => {
    const random = createRandom(seed);
    const wait = (rate) => -Math.log(1 - random.uniform()) / rate;
    return Array.from({ length: 1500 }, () => {
      const x = random.normal();
      const own = wait(0.1);
      const other = wait(0.15 * Math.exp(1.5 * x));
      const lost = wait(0.05);
      const time = Math.min(own, other, lost);
      return { x, time, event: time === lost ? 0 : time === own ? 1 : 2 };
    });
  };
  const options = { ...quick, eventValue: 1, competing: [2], survival: cox(), calibrationShare: 0.5 };
  const model = await fit(cases(1), options);
  const fresh = cases(2);
  const bounds = model.lowerBound(fresh);
  const truth = mean(
    fresh.map(({ x }, row) => {
      const rate = 0.1 + 0.15 * Math.exp(1.5 * x);
      return 1 + (0.1 / rate) * Math.expm1(-rate * bounds[row]);
    }),
  );
  expectClose(truth, 0.92, 0.02);
  const { coverage, landmarks } = await evaluate(model, fresh, { censoring: kaplanMeier() });
  expectClose(coverage.interval, [truth - 0.014, truth + 0.014], 0.02);
  for (const { interval } of landmarks) expect(interval[1] - interval[0]).toBeLessThan(0.1);

  // This case had a chance below 1e-16 of lasting to 5. If it has, the event's share of its hazard is all that is left.
  const [later] = model.survival([{ x: 3.5 }], [8], { survived: 5 });
  expectClose(later, 1, 0.02);
});
