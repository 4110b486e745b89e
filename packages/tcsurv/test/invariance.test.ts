import { createRandom } from "@tcsurv/core/numerics";
import fc from "fast-check";
import { cox, evaluate, fit, kaplanMeier, loadModel, weibull } from "tcsurv";
import { expect, test } from "vitest";
import { throughJson } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

/** On a coarse clock, so that events, competing events and censoring are all tied. */
function casesFrom(seed, count) {
  const random = createRandom(seed);
  const wait = (mean) => Math.ceil(-mean * Math.log(1 - random.uniform()));
  return Array.from({ length: count }, (_, i) => {
    const x = random.normal();
    const entry = random.below(6);
    const ends = [wait(60), wait(20 * Math.exp(x / 2)), wait(60)];
    const elapsed = Math.min(...ends);
    const cause = [1, 2, 0].find((k) => ends[k] === elapsed);
    const kind = "abc"[random.below(3)];
    const site = `s${(i >> 1) % 2}`;
    return {
      x,
      kind,
      site,
      entry,
      time: entry + elapsed,
      cause,
      weight: 1 + random.below(3),
      pair: i >> 1,
      fold: (i >> 2) % 3,
    };
  });
}

const parts = [
  { entry: "entry" },
  { competing: [2] },
  { groups: "site" },
  { interval: true },
  { weights: "weight" },
  { cluster: "pair" },
  { guarantee: "marginal" },
];
const studies = fc.record({
  seed: fc.nat(),
  options: fc.subarray(parts).map((some) => Object.assign({}, ...some)),
});
const base = {
  time: "time",
  event: "cause",
  eventValue: 1,
  features: ["x", "kind"],
  survival: [cox(), weibull()],
  censoring: kaplanMeier(),
  threads: 1,
};

const fitTo = (rows, options) => fit(rows, { ...base, ...options, folds: rows.map(({ fold }) => fold) });

/** Everything that is predicted of some new cases, with times in the first unit again. */
function resultsOf(model, rows, unit = 1) {
  return [undefined, 9 * unit].flatMap((survived) =>
    model
      .predict(rows, { times: [12 * unit, 30 * unit], survived })
      .flatMap(({ lowerBound, upperBound = 0, median, survival }) => [
        ...[lowerBound, upperBound, median ?? 0].map((time) => Math.min(1e9, time / unit)),
        ...survival,
      ]),
  );
}

const holds = (check) =>
  fc.assert(
    fc.asyncProperty(studies, async ({ seed, options }) => {
      const rows = casesFrom(seed, 240);
      const fresh = casesFrom(seed + 1, 20);
      const model = await fitTo(rows, options);
      await check({
        rows,
        fresh,
        options,
        model,
        results: resultsOf(model, fresh),
        random: createRandom(seed),
      });
    }),
    { numRuns: 8, examples: [[{ seed: 1, options: Object.assign({}, ...parts) }]], endOnFailure: true },
  );

test("given the same folds, the order of the rows changes nothing", () =>
  holds(async ({ rows, fresh, options, results, random }) => {
    expectClose(resultsOf(await fitTo(random.shuffle([...rows]), options), fresh), results, 1e-6);
  }));

test("the order of the columns changes nothing, at the fit or after", () =>
  holds(async ({ rows, fresh, options, model, results }) => {
    const reversed = (some) => some.map((row) => Object.fromEntries(Object.entries(row).reverse()));
    expect(resultsOf(model, reversed(fresh))).toEqual(results);
    expectClose(resultsOf(await fitTo(reversed(rows), options), fresh), results, 1e-6);
  }));

test("the unit of time scales every time, and changes no chance", () =>
  holds(async ({ rows, fresh, options, results, random }) => {
    const unit = [1 / 12, 30.4375, 1e-4, 86_400][random.below(4)];
    const scaled = (some) => some.map((row) => ({ ...row, time: row.time * unit, entry: row.entry * unit }));
    expectClose(resultsOf(await fitTo(scaled(rows), options), scaled(fresh), unit), results, 1e-6);
  }));

test("a save and a load change no bit, and a row is predicted alike alone and among others", () =>
  holds(async ({ rows, fresh, model, results }) => {
    const loaded = loadModel(throughJson(model));
    expect(resultsOf(loaded, fresh)).toEqual(results);
    expect(JSON.stringify(loaded)).toEqual(JSON.stringify(model));
    expect(fresh.flatMap((row) => loaded.predict([row], { survived: 7 }))).toEqual(
      model.predict(fresh, { survived: 7 }),
    );
    const [before, after] = await Promise.all(
      [model, loaded].map((one) => evaluate(one, rows.slice(0, 100), { censoring: kaplanMeier() })),
    );
    expect(throughJson(after)).toEqual(throughJson(before));
  }));
