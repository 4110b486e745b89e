import { createRandom } from "@tcsurv/core/numerics";
import {
  cox,
  evaluate,
  exampleCurves,
  fit,
  fitReport,
  forest,
  kaplanMeier,
  loadModel,
  weibull,
} from "tcsurv";
import { expect, test } from "vitest";
import { cohort, inMonths, reference, rowsOf, throughJson } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError, expectEvery } from "../../../test/support/expect.ts";

const r = reference("entry");
/** In tenths, so that sums and differences of times are not exact. */
const rows = rowsOf(cohort("gbsg", { time: inMonths })).map((row, i) => ({
  ...row,
  time: row.time / 10,
  entry: Math.floor((row.time * (i % 5)) / 5) / 10,
  weight: 0.5 + (i % 4) * 0.75,
}));
const columns = { time: "time", event: "event", entry: "entry", censoring: kaplanMeier() };
const times = r.times.map((time) => time / 10);

test("Kaplan–Meier's curve is R's from the start, and is divided by its value at a later entry", async () => {
  const model = await fit(rows, { ...columns, features: [], survival: kaplanMeier() });
  expectClose(model.survival([{ entry: 0 }], times), r.kaplanMeier);
  expectClose(
    model.survival([{ entry: 1.2 }], times),
    r.kaplanMeier.map((value) => Math.min(1, value / r.kaplanMeier[1])),
  );
  expectClose(
    model.survival([{ entry: 0.6 }], times, { survived: 2.4 }),
    r.kaplanMeier.map((value) => Math.min(1, value / r.kaplanMeier[2])),
  );
  const bounds = model.lowerBound(rows);
  expectEvery(bounds, (bound, row) => bound > rows[row].entry && bound === Number(bound.toFixed(1)));
});

test("Cox's coefficients are R's", async () => {
  const model = await fit(rows, { ...columns, weights: "weight", survival: cox() });
  expectClose(model.curves.survival.learners[0].model.coefficients, r.cox.efron.coefficients, 1e-8);
});

test("a user's own learner gets the time since entry, and the entry as its last feature", async () => {
  const given = [];
  const spy = {
    name: "spy",
    fit(data) {
      given.push(data);
      return kaplanMeier().fit(data);
    },
  };
  await fit(rows, { ...columns, features: ["age"], survival: spy });
  const seen = given.at(-1);
  expect(seen.entry).toBeUndefined();
  expect(seen.features.names).toEqual(["age", "(entry)"]);
  expectClose(
    seen.time,
    rows.map(({ time, entry }) => time - entry),
  );
  expect([...seen.features.values]).toEqual(rows.flatMap(({ age, entry }) => [age, entry]));
});

const stacked = { ...columns, survival: [kaplanMeier(), weibull(), forest({ trees: 20 })], folds: 3 };

test("a stack on both clocks is saved whole, on any number of threads, and is scored and drawn", async () => {
  const [model, threaded] = await Promise.all([1, 2].map((threads) => fit(rows, { ...stacked, threads })));
  expect(JSON.stringify(threaded)).toBe(JSON.stringify(model));
  expect(throughJson(model).state.requires).toEqual(["entry"]);
  expect(loadModel(throughJson(model)).predict(rows, { times })).toEqual(model.predict(rows, { times }));
  const { coverage } = await evaluate(model, rows, { censoring: kaplanMeier() });
  const bounds = model.lowerBound(rows);
  expectClose(coverage.bracket[0], rows.filter(({ time }, row) => time >= bounds[row]).length / rows.length);
  expect(await fitReport(model.summary, exampleCurves(model, rows))).toContain("enter as these did");
});

test("nothing is promised for a case unlike any that entered, and a missing entry is not guessed", async () => {
  const later = rows.map((row) => ({ ...row, time: row.time + 50, entry: row.entry + 50 }));
  const model = await fit(later, { ...columns, features: [], survival: kaplanMeier() });
  expect(model.predict([{ entry: 20 }, { entry: 90 }])).toMatchObject(
    [20, 90].map((lowerBound) => ({
      lowerBound,
      remaining: 0,
      notes: [expect.stringContaining("entered from 50")],
    })),
  );
  await expectError(() => model.lowerBound([{ age: 50 }]), "missing-column", '"entry"');
});

test.each([
  [99, "after the row's exit"],
  [-1, "0 or more"],
  [null, "missing"],
])("an entry of %s is refused with its row", (entry, phrase) =>
  expectError(() => fit(rows.with(6, { ...rows[6], entry }), columns), "bad-value", "row 7", phrase),
);

/** Machines whose hazard is set by their wear in each month. */
function machines(count, seed) {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, unit) => {
    const history = [];
    for (let month = 1, wear = random.uniform(); month <= 30 && !history.at(-1)?.failed; month++) {
      history.push({
        unit,
        wear,
        month,
        from: month - 1,
        failed: Number(random.uniform() < 0.01 * Math.exp(wear)),
      });
      wear += 0.2 * random.uniform();
    }
    return history;
  }).flat();
}
const quick = {
  event: "failed",
  subject: "unit",
  features: ["wear"],
  survival: cox(),
  censoring: kaplanMeier(),
};

test("snapshots and intervals of the same histories give one model, which bounds each row from its start", async () => {
  const [snapshots, intervals] = await Promise.all(
    [{ time: "month" }, { start: "from", end: "month" }].map((clock) =>
      fit(machines(300, 1), { ...quick, ...clock }),
    ),
  );
  const fresh = machines(1500, 2);
  const states = fresh.map(({ failed: _, ...state }) => state);
  const bounds = intervals.lowerBound(states);
  const some = states.slice(0, 500);
  expect(snapshots.lowerBound(some)).toEqual(bounds.slice(0, 500));
  expect(intervals.lowerBound(some, { survived: "from" })).toEqual(bounds.slice(0, 500));
  expect(intervals.summary.subjects).toBe(300);
  expect(codesOf(intervals)).toEqual([]);
  expect(await fitReport(intervals.summary, exampleCurves(intervals, some))).toContain("for a new subject");

  const ends = new Map(fresh.map((row) => [row.unit, row.failed ? row.month : Infinity]));
  const covered = fresh.filter(({ unit }, row) => ends.get(unit) >= bounds[row]).length / fresh.length;
  expectClose(covered, 0.93, 0.03);
  expectClose((await evaluate(intervals, fresh, { censoring: cox() })).coverage.estimate, covered, 0.01);
  const [little, much] = intervals.predict(
    [0.5, 2].map((wear) => ({ wear })),
    { survived: 8 },
  );
  expect(little.remaining).toBeGreaterThan(much.remaining);
  expect(intervals.predict([{ wear: 1 }], { survived: 40 })[0].notes[0]).toContain(
    "too few rows lasted that long",
  );
});
