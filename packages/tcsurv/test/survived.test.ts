import { readFileSync } from "node:fs";
import { createRandom } from "@tcsurv/core/numerics";
import fc from "fast-check";
import {
  cox,
  evaluate,
  evaluationReport,
  exponential,
  fit,
  fitReport,
  kaplanMeier,
  loadModel,
  predictionCsv,
} from "tcsurv";
import { expect, test } from "vitest";
import { customers, dated, exportDay } from "../../../bench/cohorts.js";
import { mean, throughJson } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const columns = { time: "days", event: "died" };
const rows = patients(600);
const model = await fit(rows, { ...columns, survival: cox(), censoring: cox() });

test("having survived 0 changes nothing", () => {
  const ordinary = model.predict(rows, { times: [0, 400] });
  expect(model.predict(rows, { times: [0, 400], survived: 0 })).toEqual(
    ordinary.map((prediction) => ({ ...prediction, remaining: prediction.lowerBound })),
  );
  expect([rows, rows].map(model.lowerBound)[1]).toEqual(model.lowerBound(rows));
});

test("survival is divided by that at the time survived, and no bound or median lies before it", () =>
  fc.assert(
    fc.property(fc.nat(599), fc.double({ min: 1, max: 5000, noNaN: true }), (row, survived) => {
      const one = [{ ...rows[row], died: 0 }];
      const [{ lowerBound, remaining, median, survival }] = model.predict(one, {
        survived,
        times: [survived / 2, survived + 300],
      });
      const [reached, later] = model.survival(one, [survived, survived + 300]);
      if (reached > 0) expectClose(survival, [1, later / reached]);
      expect(lowerBound).toBeGreaterThanOrEqual(survived);
      expectClose(remaining, lowerBound - survived);
      expect(median ?? Infinity).toBeGreaterThanOrEqual(lowerBound);
    }),
  ));

test("a column gives each row its own time, also from a saved model", () => {
  const some = rows.slice(0, 20);
  const byRow = some.map((row) => model.predict([row], { survived: row.days, times: [900] })[0]);
  expect(loadModel(throughJson(model)).predict(some, { survived: "days", times: [900] })).toEqual(byRow);
  expect(predictionCsv(model, some, { survived: "days" }).split("\n")[0]).toContain(
    "lower_bound,remaining,limited_by",
  );
});

test("where too few rows lasted that long, nothing more is promised", () => {
  const survived = rows.map(({ days }) => days).sort((a, b) => b - a)[20];
  expect(model.predict([{ ...rows[0], died: 0 }], { survived })).toMatchObject([
    {
      lowerBound: survived,
      remaining: 0,
      limitedBy: "calibration",
      notes: [expect.stringContaining("too few rows lasted that long")],
    },
  ]);
});

test.each([undefined, 0.5])(
  "without memory, every age is promised the same (calibrationShare %s)",
  async (calibrationShare) => {
    const random = createRandom(1);
    const draw = (count) =>
      Array.from({ length: count }, () => {
        const [lasts, observed] = [100, 200].map((scale) => -scale * Math.log(random.uniform()));
        return { days: Math.min(lasts, observed), died: lasts <= observed };
      });
    const fitted = await fit(draw(8000), {
      ...columns,
      survival: exponential(),
      censoring: exponential(),
      calibrationShare,
    });
    for (const survived of [5, 30, 70]) {
      const [{ remaining }] = fitted.predict([{}], { survived });
      expectClose(Math.exp(-remaining / 100), 0.915, 0.02);
    }
    const evaluation = await evaluate(fitted, draw(8000), { censoring: kaplanMeier() });
    expect(evaluation.landmarks).toHaveLength(4);
    for (const { estimate, remaining } of evaluation.landmarks)
      expectClose(estimate, Math.exp(-remaining / 100), 0.015);
    expect(await evaluationReport(evaluation)).toContain("still event-free later on");
    expect(await fitReport(fitted.summary)).toContain("How much longer?");
  },
);

test("evaluate finds a promise that fails only later in life", async () => {
  const steady = Array.from({ length: 2000 }, (_, row) => ({ days: 1 + (row % 1000), died: 1 }));
  const sudden = steady.map(({ days }) => ({ days: days < 400 ? days : 400 + (days - 400) / 4, died: 1 }));
  const quick = { survival: kaplanMeier(), censoring: kaplanMeier() };
  const evaluation = await evaluate(await fit(steady, { ...columns, ...quick }), sudden, {
    censoring: kaplanMeier(),
  });
  expect(evaluation.coverage.estimate).toBeGreaterThan(0.9);
  expect(mean(evaluation.landmarks.slice(2).map(({ estimate }) => estimate))).toBeLessThan(0.7);
  expect(codesOf(evaluation)).toContain("low-coverage");
});

test("with dates, the time survived can be the date up to which cases have lasted", async () => {
  const date = (days) =>
    new Date(Date.UTC(2000, 0, 1 + days)).toISOString().slice(0, 10).split("-").reverse().join("/");
  const dated = rows.map(({ days, ...row }, i) => ({ ...row, from: date(i), to: date(i + days) }));
  const fitted = await fit(dated, {
    start: "from",
    end: "to",
    event: "died",
    survival: cox(),
    censoring: cox(),
  });
  expect(fitted.lowerBound([dated[7]], { survived: date(307) })).toEqual(
    model.lowerBound([rows[7]], { survived: 300 }),
  );
  expect(fitted.lowerBound(dated, { survived: "to" })).toEqual(model.lowerBound(rows, { survived: "days" }));
  await expectError(() => model.lowerBound(dated, { survived: "to" }), "bad-value", "dates");
});

test.each([
  [-1, "bad-value", "row 2"],
  [null, "bad-value", "row 2"],
  ["long", "bad-value", "row 2"],
])("a time survived of %s is refused", (tenure, code, phrase) =>
  expectError(
    () =>
      model.lowerBound(
        [
          { ...rows[0], tenure: 3 },
          { ...rows[1], tenure },
        ],
        { survived: "tenure" },
      ),
    code,
    phrase,
  ),
);

test.each(["format-1", "format-2"])("the model in %s was not calibrated for it, and says so", (name) => {
  const old = loadModel(readFileSync(`test/fixtures/${name}/model.json`, "utf8"));
  return expectError(() => old.predict([], { survived: 1 }), "bad-model", "Fit it again");
});

test("a time survived is checked against the rows' own dates, and a year is a year", async () => {
  const all = customers(300, 1);
  const options = { survival: cox(), censoring: kaplanMeier() };
  const byDay = await fit(
    all.map(({ row }) => row),
    { ...dated, ...options },
  );
  const active = all
    .filter(({ left }) => left > exportDay)
    .map(({ row, day }) => ({ ...row, days: exportDay - day, months: Math.round((exportDay - day) / 30.4) }));
  const wanted = byDay.lowerBound(active, { survived: dated.studyEnd });
  for (const survived of ["days", 20240101]) expect(byDay.lowerBound(active, { survived })).toEqual(wanted);
  for (const some of [active, active.filter(({ months }) => months > 5).slice(0, 1)])
    await expectError(() => byDay.lowerBound(some, { survived: "months" }), "bad-value", "not in days");

  // Pipes whose records begin in 2000, so that every old one has been followed for as long as any.
  const pipes = all
    .map(({ day, left }) => ({
      laid: 1920 + (day % 80),
      broke: 1920 + (day % 80) + Math.ceil((left - day) / 10),
    }))
    .filter(({ broke }) => broke > 2000)
    .map((pipe) => ({ ...pipe, broke: pipe.broke > 2020 ? "" : pipe.broke }));
  const byYear = await fit(pipes, {
    start: "laid",
    end: "broke",
    event: "broke",
    studyEnd: 2020,
    entry: 2000,
    ...options,
  });
  const [pipe] = byYear.predict([{ laid: 1970 }], { survived: 2020 });
  expect(pipe.lowerBound - pipe.remaining).toBe(50);
  expect(pipe.remaining).toBeGreaterThan(0);
  expect(pipe.notes).toEqual([expect.stringContaining("enters now")]);
});
