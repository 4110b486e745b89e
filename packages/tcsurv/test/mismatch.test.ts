import { cox, evaluate, fit, kaplanMeier, predictionCsv, summaryText } from "tcsurv";
import { expect, test } from "vitest";
import { codesOf, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const quick = { time: "days", event: "died", survival: cox(), censoring: kaplanMeier(), threads: 1 };
const model = await fit(patients(400), quick);
const later = (change) => patients(300, 2).map((row, i) => ({ ...row, ...change(row, i) }));
const evaluated = (rows) => evaluate(model, rows, { censoring: kaplanMeier() });

test("a category that is mostly unknown to the model is an error, and a few new levels are not", async () => {
  const rows = later((_, i) => ({ site: i % 40 }));
  for (const work of [() => evaluated(rows), () => predictionCsv(model, rows)])
    await expectError(work, "bad-value", '"site"', "100%", '"oslo"');
  expect(codesOf(await evaluated(later(({ site }, i) => ({ site: i % 5 ? site : "lima" }))))).toContain(
    "unseen-level",
  );
});

test("a few typing errors at the fit do not excuse an unknown column, and many rare names do", async () => {
  const withRare = (count) =>
    fit(
      patients(400).map((row, i) => (i < count ? { ...row, site: `town ${i}` } : row)),
      { ...quick, categorical: ["site"] },
    );
  const typos = await withRare(6);
  const towns = await withRare(80);
  const rows = later((_, i) => ({ site: `village ${i % 40}` }));
  await expectError(() => predictionCsv(typos, rows), "bad-value", '"site"', "100%");
  expect(predictionCsv(towns, rows)).toContain("treated as a rare level");
});

test("many rows a little outside the fit's range are told of once, and rows like the fit's are not", async () => {
  const rows = later(({ age }) => ({ age: age + 8 }));
  const oldest = Math.max(...patients(400).map(({ age }) => age));
  const share = rows.filter(({ age }) => age > oldest).length / rows.length;
  const found = (await evaluated(rows)).warnings.filter(({ code }) => code === "out-of-range");
  expect(found).toMatchObject([
    {
      columns: ["age"],
      message: expect.stringContaining(`${Math.round(100 * share)}% in "age" (40 to ${oldest})`),
    },
  ]);
  expect(codesOf(await evaluated(later(() => ({}))))).not.toContain("out-of-range");
});

test("checkedEvery says what it assumes", async () => {
  const { summary } = await fit(patients(), { ...quick, checkedEvery: 30 });
  expect(summaryText(summary)).toMatch(/assumes that no check was missed.*`lastWell`/);
});
