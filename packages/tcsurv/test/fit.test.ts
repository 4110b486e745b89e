import fc from "fast-check";
import {
  cox,
  evaluate,
  evaluationReport,
  exampleCurves,
  fit,
  fitReport,
  kaplanMeier,
  loadModel,
  modelFrom,
  predictionCsv,
  TcsurvError,
  weibull,
} from "tcsurv";
import { expect, test } from "vitest";
import { mean, throughJson } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError, expectEvery } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const columns = { time: "days", event: "died" };
const quick = { ...columns, survival: cox(), censoring: cox() };
const rows = patients(600);
const model = await fit(rows, columns);

/** The rows that reach the learners, found by giving each row its own time. */
async function trainingRowsOf(count, more = {}) {
  let seen = new Set();
  const spy = {
    name: "spy",
    fit(data) {
      seen = new Set(data.time);
      return kaplanMeier().fit(data);
    },
  };
  await fit(
    Array.from({ length: count }, (_, days) => ({ days, died: 1, family: days % 30 })),
    { ...quick, survival: spy, calibrationShare: 0.5, ...more },
  );
  return seen;
}

test("in a split, changing the calibration rows changes τ alone", async () => {
  const training = await trainingRowsOf(600);
  const altered = rows.map((row, i) =>
    training.has(i) ? row : { ...row, days: row.days * 3, dose: i % 2 ? null : 99, site: "elsewhere" },
  );
  const [before, after] = (
    await Promise.all([rows, altered].map((some) => fit(some, { ...columns, calibrationShare: 0.5 })))
  ).map(throughJson);
  for (const part of ["survival", "censoring", "times"]) expect(after[part]).toEqual(before[part]);
  expect(after.summary.columns).toEqual(before.summary.columns);
  expect(after.summary.coverage.tau).not.toBe(before.summary.coverage.tau);
});

test("the split follows calibrationShare and keeps clusters whole", async () => {
  expect((await trainingRowsOf(100, { calibrationShare: 0.3 })).size).toBe(70);
  const training = await trainingRowsOf(300, { cluster: "family" });
  expect(training.size).toBe(150);
  expect(new Set([...training].map((row) => row % 30)).size).toBe(15);
});

test("with a third of the times tied at the smallest, the bound is that time and not 0", async () => {
  const tied = rows.map((row, i) =>
    i % 3 ? { ...row, days: row.days + 8 } : { ...row, days: 7.95, died: 1 },
  );
  const bounds = (await fit(tied, columns)).lowerBound(tied).sort();
  expect(bounds[0]).toBe(7.95);
  expect(bounds[300]).toBe(7.95);
});

test("without censoring G is 1, and the estimate is the share of calibration rows covered", async () => {
  const complete = rows.map((row) => ({ ...row, died: 1 }));
  const fitted = await fit(complete, { ...quick, calibrationShare: 0.5 });
  const training = await trainingRowsOf(600);
  const heldOut = complete.filter((_, i) => !training.has(i));
  expectClose(
    fitted.summary.coverage.estimate,
    mean(fitted.lowerBound(heldOut).map((bound, i) => heldOut[i].days >= bound)),
  );
});

test("known censoring times are what G is fitted to, and the unit of the weights does not count", async () => {
  const ended = rows.map((row) => ({
    ...row,
    days: Math.min(row.days, 90),
    died: Number(row.died && row.days <= 90),
    end: 90,
    w: 1024,
  }));
  const known = await fit(ended, { ...quick, censoring: kaplanMeier(), censoringTime: "end", weights: "w" });
  const features = { values: new Float64Array(4), rows: 1, columns: 4, names: [] };
  expect([...known.curves.censoring.survival(features, [89, 90])]).toEqual([1, 0]);
  expect(
    (
      await fit(
        rows.map((row) => ({ ...row, w: 1024 })),
        { ...columns, weights: "w" },
      )
    ).lowerBound(rows),
  ).toEqual(model.lowerBound(rows));
});

test("prediction takes columns in any order, and flags the rows to be careful with", async () => {
  const { age, dose, site } = rows[0];
  const [plain, ...odd] = model.predict(
    [
      { other: {}, SITE: site, dose, age },
      { age, dose, site: "mars" },
      { age, site },
      { age: 500, dose, site },
    ],
    { times: [365] },
  );
  expect(plain).toMatchObject({
    lowerBound: model.lowerBound(rows)[0],
    survival: [model.survival(rows, [365])[0]],
    notes: [],
  });
  expect(model.survival([rows[0]], [plain.median])[0]).toBeLessThanOrEqual(0.5);
  expect(odd.map(({ notes }) => notes.join())).toEqual([
    expect.stringContaining('"mars"'),
    expect.stringMatching(/^dose is missing/),
    expect.stringContaining("age 500 is far outside"),
  ]);
  expectEvery(odd, ({ lowerBound }) => lowerBound > 0);
  expect(model.lowerBound([])).toHaveLength(0);
  await expectError(() => model.lowerBound([{ age, dose }]), "missing-column", '"site"');
  expect(predictionCsv(model, [{ age, dose, site, Notes: "x" }]).split("\n")[0]).toBe(
    "age,dose,site,input_Notes,lower_bound,limited_by,median,notes",
  );
});

test.each([
  ["too few rows", patients(28), "at least 29"],
  [
    "many events at time 0",
    rows.map((row, i) => (i % 3 ? row : { ...row, days: 0, died: 1 })),
    "end at time 0",
  ],
])("a bound of 0 from %s comes with its reason", async (_, data, reason) => {
  const fitted = await fit(data, quick);
  expect(fitted.warnings.find(({ code }) => code === "zero-bound").message).toContain(reason);
  expect(fitted.predict(data).find(({ lowerBound }) => lowerBound === 0).notes[0]).toContain("would help");
});

test("awkward tables give finite bounds and reports, or our own error", () => {
  const cell = fc.constantFrom(0, 1, 1, 2, -3, 1e9, 1e-9, null, "NA");
  const row = fc.record({
    days: fc.constantFrom(0, 1, 1, 2, 7, 1e6, null),
    died: fc.boolean(),
    x: cell,
    y: cell,
    g: fc.constantFrom("a", "b", "", "__proto__"),
  });
  return fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 90, size: "max" }),
      fc.constantFrom("conditional", "marginal"),
      async (table, guarantee) => {
        const fitted = await fit(table, { ...columns, guarantee }).catch((error) => error);
        if (fitted instanceof Error) {
          expect(fitted).toBeInstanceOf(TcsurvError);
          return;
        }
        const bounds = fitted.lowerBound(table);
        expectEvery(bounds, (bound) => bound >= 0 && bound <= 1e6);
        expect(codesOf(fitted)).not.toContain("learner-failed");
        expect(throughJson(fitted.summary)).toEqual(fitted.summary);
        expect(loadModel(JSON.stringify(fitted)).lowerBound(table)).toEqual(bounds);
        const evaluation = await evaluate(fitted, table);
        expect(throughJson(evaluation)).toEqual(evaluation);
        expect(
          (await fitReport(fitted.summary, exampleCurves(fitted, table))) +
            (await evaluationReport(evaluation)),
        ).not.toMatch(/NaN|undefined/);
      },
    ),
    { numRuns: 30 },
  );
});

test("a built-in model whose survival() is replaced is not bypassed", async () => {
  const flat = modelFrom((_, time) => Math.exp(-time / 1000));
  const wrapped = {
    name: "wrapped",
    fit: async (data) => ({ ...(await weibull().fit(data)), survival: flat.survival }),
  };
  expectClose((await fit(rows, { ...quick, survival: wrapped })).survival(rows.slice(0, 1), [1000]), [
    Math.exp(-1),
  ]);
});

test("names and values from the data stay text in the reports", async () => {
  const hostile = '<img src=x onerror="a">&lt;';
  const table = rows.map(({ days, died, age, site }) => ({
    [`t${hostile}`]: days,
    died,
    [hostile]: age,
    site: site + hostile,
  }));
  const fitted = await fit(table, { ...quick, time: `t${hostile}`, survival: cox({ name: hostile }) });
  for (const page of [
    await fitReport(fitted.summary, exampleCurves(fitted, table)),
    await evaluationReport(await evaluate(fitted, table)),
  ]) {
    expect(page).not.toMatch(/<img|<script|https?:\/\/(?!www\.w3\.org)/);
    expect(page).toContain("img src=x");
    expect(page).toMatch(/<h1>(A typical case should stay event-free|The fit.+s own rows)/);
  }
});

test.each([
  [{ alpha: 0 }, "`alpha`"],
  [{ calibrationShare: 1 }, "`calibrationShare`"],
  [{ guarantee: "sure" }, '"conditional" or "marginal"'],
  [{ survival: cox }, "such as cox()"],
  [{ survival: [] }, "such as cox()"],
  [{ feature: ["age"] }, 'no option "feature"'],
  [{ features: ["days"] }, "another role"],
  [{ start: "age" }, "either `time`"],
])("the options %j are refused", (options, phrase) =>
  expectError(() => fit(rows, { ...quick, ...options }), "bad-option", phrase),
);

test("a time beyond follow-up gets a note in each prediction, and none in each line of a CSV", () => {
  const { followUp } = model.summary;
  const notesAt = (times) => model.predict(rows.slice(0, 1), { times })[0].notes;
  expect(notesAt([followUp])).toEqual([]);
  expect(notesAt([1, 1e6])).toEqual([expect.stringContaining("survival at 1000000 is a guess")]);
  expect(predictionCsv(model, rows.slice(0, 1), { times: [1e6] })).not.toContain("guess");
});
