import { normalTail } from "@tcsurv/core/numerics";
import {
  cox,
  exponential,
  fit,
  fitReport,
  forest,
  kaplanMeier,
  loadModel,
  loglogistic,
  lognormal,
  modelFrom,
  penalisedCox,
  summaryText,
  update,
  weibull,
} from "tcsurv";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const rows = patients(300).map((row, k) => ({
  ...row,
  dose: k % 9 === 0 ? null : row.dose,
  entered: Math.floor((row.days * (k % 4)) / 5),
  found: 30 * Math.ceil(row.days / 30),
  how: row.died && k % 4 === 0 ? 2 : row.died,
}));
const quick = { features: ["age", "dose", "site"], censoring: kaplanMeier(), folds: 3, threads: 1 };
const fitted = (options, data = rows) => fit(data, { time: "days", event: "died", ...quick, ...options });
const textOf = (model) => summaryText(model.summary, { verbose: true });

/** Works out a risk from nothing but the printed text. */
function byHand(text, row, time) {
  const gaps = new Map(
    [...text.matchAll(/A missing "(\w+)" counts as ([\d.]*\d)/g)].map(([, name, fill]) => [name, fill]),
  );
  const hazard = new RegExp(`^ +${time} +(\\S+)$`, "m").exec(text.slice(text.lastIndexOf(" H(t)\n")))?.[1];
  const program = /^ {2}score = .*?^ {2}risk = .*?$/ms
    .exec(text)[0]
    .replace(/\["(\w+)" is missing\]/g, (_, name) => Number(row[name] === null))
    .replace(/\["(\w+)" is "(.*?)"\]/g, (_, name, level) => Number(row[name] === level))
    .replace(/"(\w+)"/g, (_, name) => row[name] ?? gaps.get(name))
    .replace(/^ {2}(?=\w+ = )/gm, ";const ");
  const known = { t: time, H: () => Number(hazard), exp: Math.exp, ln: Math.log, Phi: (z) => normalTail(-z) };
  return new Function(...Object.keys(known), `${program}; return risk`)(...Object.values(known));
}

test.each([
  ["Cox", { survival: cox() }],
  ["penalised Cox", { survival: penalisedCox() }],
  ["Weibull", { survival: weibull() }],
  ["exponential", { survival: exponential() }],
  ["log-normal", { survival: lognormal() }],
  ["log-logistic", { survival: loglogistic() }],
  ["Cox, with delayed entry,", { survival: cox(), entry: "entered" }],
  ["Weibull, with checks,", { survival: weibull(), time: "found", checkedEvery: 30 }],
])("the printed formula of a saved %s model gives its predictions", async (_, options) => {
  const model = loadModel(JSON.stringify(await fitted(options)));
  const cases = rows.slice(0, 10).map(({ age, dose, site }) => ({ age, dose, site, entered: 0 }));
  const text = textOf(model);
  expectClose(
    cases.map((row) => byHand(text, row, 1000)),
    model.predict(cases, { times: [1000] }).map(({ survival }) => 1 - survival[0]),
    1e-5,
  );
});

test.each([
  ["a mean of several learners", { survival: [cox(), weibull()] }],
  ["depends on the competing events", { survival: cox(), event: "how", eventValue: 1, competing: [2] }],
])("coefficients come with no formula where the text says '%s'", async (reason, options) => {
  const model = await fitted(options);
  expect(model.summary.equation).toBeUndefined();
  expect(textOf(model)).toContain(reason);
  expect(await fitReport(model.summary)).toContain("hazard ratio");
});

test("an updated model has no formula while it keeps any of the old one's curves", async () => {
  const old = await fitted({ survival: cox() });
  const model = await update(old, patients(150, 2), {
    survival: cox(),
    censoring: kaplanMeier(),
    threads: 1,
  });
  expect(model.summary.update.kept).toBeGreaterThan(0);
  expect(model.summary.equation).toBeUndefined();
  expect(new Set(model.summary.coefficients.map(({ learner }) => learner))).toEqual(new Set(["cox"]));
  expect(textOf(model)).toMatch(
    /Coefficients of cox, which has a weight of.*kept from the old model have no/s,
  );
});

test("a forest has no coefficients, and those of a user's own model are not taken for hazard ratios", async () => {
  const own = {
    name: "own",
    fit: () => ({ ...modelFrom((_, time) => 0.999 ** time), coefficients: [1, 2], family: "gamma" }),
  };
  for (const survival of [forest({ trees: 5 }), own])
    expect(textOf(await fitted({ survival }))).not.toMatch(/Coefficients|by hand/);
});

test("a column's name stays text in the report's formula", async () => {
  const data = rows.map(({ age, ...row }) => ({ ...row, "<b>age": age }));
  const report = await fitReport((await fitted({ survival: cox(), features: ["<b>age"] }, data)).summary);
  expect(report).toContain("A risk by hand");
  expect(report).not.toContain("<b>age");
});
