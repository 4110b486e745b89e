import { cox, evaluate, evaluationReport, fit, kaplanMeier } from "tcsurv";
import { expect, test } from "vitest";
import { customers, dated, dateOf } from "../../../bench/cohorts.js";
import { designs, horizon, patientsOf, truthOf } from "../../../bench/validation-designs.js";
import { expectClose } from "../../../test/support/expect.ts";
import { evaluationText } from "../src/output/text.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const scoring = { at: horizon, by: [], censoring: [kaplanMeier(), cox()] };
const figures = ["harrell", "uno", "auc", "brier", "scaledBrier", "observedOverExpected", "slope"];
const usual = designs["500 rows"];

const modelFor = (design) =>
  fit(patientsOf({ ...design, rows: 600, effect: 1 }, 0), {
    time: "time",
    event: "how",
    eventValue: "event",
    features: ["x"],
    ...design.options,
    ...quick,
  });

test.each(["weights", "delayed entry", "competing events"])(
  "with %s, every figure is within four standard errors of the truth",
  async (name) => {
    const design = { ...designs[name], rows: 2500 };
    const model = await modelFor(design);
    const truth = truthOf(model, design);
    const { validation } = await evaluate(model, patientsOf(design, 1), scoring);
    for (const figure of figures) {
      const { estimate, lower, upper } = validation[figure];
      expect(Math.abs(estimate - truth[figure]), figure).toBeLessThan(upper - lower);
    }
    expect(validation.notes).toEqual([]);
  },
);

test("copies of a case in one cluster do not narrow the limits", async () => {
  const model = await modelFor(usual);
  const rows = patientsOf({ ...usual, rows: 300 }, 1).map((row, id) => ({ ...row, id }));
  const options = { ...scoring, censoringWeights: "kaplanMeier" };
  const once = (await evaluate(model, rows, options)).validation;
  const thrice = (await evaluate(model, [...rows, ...rows, ...rows], { ...options, cluster: "id" }))
    .validation;
  for (const figure of ["observed", "harrell", "uno", "auc", "brier", "scaledBrier"])
    expectClose(Object.values(thrice[figure]), Object.values(once[figure]));
  expectClose(Object.values(thrice.slope), Object.values(once.slope), 0.03);
});

test("where the frail drop out, fitted weights take over and a note says so, unless they are refused", async () => {
  const design = { ...designs["the frail drop out"], rows: 4000, selective: 0.9 };
  const model = await modelFor(design);
  const rows = patientsOf(design, 1);
  const trueWeightOf = ({ x, time }) => Math.exp(design.dropout * Math.exp(design.selective * x) * time);
  const weightOf = (some) => some.reduce((total, row) => total + trueWeightOf(row), 0);
  const ended = weightOf(rows.filter(({ how }) => how === "event"));
  const byTrueWeights = ended / (ended + weightOf(rows.filter(({ time }) => time === horizon)));
  const { validation } = await evaluate(model, rows, scoring);
  expect(validation.notes[0]).toMatch(/^Censoring seems to depend on the features/);
  expectClose(validation.observed.estimate, byTrueWeights, 0.01);
  const plain = (await evaluate(model, rows, { ...scoring, censoringWeights: "kaplanMeier" })).validation;
  expect(plain.observed.upper).toBeLessThan(byTrueWeights);
});

test("a horizon at the end of follow-up is validated and drawn, and one past it says how far the rows go", async () => {
  const model = await modelFor(usual);
  const rows = patientsOf(usual, 1);
  const atEnd = await evaluate(model, rows, { ...scoring, censoringWeights: "kaplanMeier" });
  expectClose(atEnd.model.auc, atEnd.validation.auc.estimate);
  expect(evaluationText(atEnd)).toMatch(/calibration slope +0\.\d+ +0\.\d+ to /);
  const report = await evaluationReport(atEnd);
  expect(report).toContain("Observed against predicted risk");
  expect(report).toContain("Net benefit at each threshold");

  const past = await evaluate(model, rows, { ...scoring, at: 6 });
  expect(past.validation.brier.estimate).toBeNull();
  expect(evaluationText(past)).toContain("The longest follow-up is 5.");
  expect(await evaluationReport(past)).not.toContain("Net benefit");
  expect(await evaluate(model, rows, { ...scoring, at: undefined })).not.toHaveProperty("validation");
});

test("on a later export, only the cases that began since the fit are validated", async () => {
  const all = customers(900, 1);
  const rows = all.map(({ row }) => row);
  const model = await fit(rows, { ...dated, asOf: dateOf(1000), ...quick });
  const { since, validation } = await evaluate(model, rows, {
    studyEnd: dated.studyEnd,
    ...scoring,
    at: 365,
  });
  const fresh = all.filter(({ day }) => day > 1000);
  expect(since.date).toBe(dateOf(1000));
  expect(validation.rows).toBe(fresh.length);
  expect(validation.events).toBe(fresh.filter(({ row, day, left }) => row.left && left - day <= 365).length);
});
