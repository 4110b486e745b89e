// What is printed suits its reader: the field's terms, few digits, and the common flags first.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { asLowerLimit } from "@tcsurv/report/internal";
import {
  cox,
  describeData,
  descriptionReport,
  explanationReport,
  fit,
  fitReport,
  kaplanMeier,
  summaryText,
} from "tcsurv";
import { expect, test } from "vitest";
import { bin, csvOf, patients, temporaryFolder } from "../../../test/support/files.ts";

const cwd = temporaryFolder();
const printed = (line) =>
  spawnSync(process.execPath, [bin, ...line.split(" ")], { cwd, encoding: "utf8" }).stdout;

const inYears = (count) => patients(count).map(({ days, ...row }) => ({ years: days / 365.25, ...row }));
const options = { time: "years", event: "died", survival: cox(), censoring: kaplanMeier(), threads: 1 };

test("a read-back calls the censored censored, and says what that means in the file's own word", async () => {
  const rows = [
    { days: 10, relapsed: 1 },
    { days: 20, relapsed: 0 },
    { days: 30, relapsed: 1 },
  ];
  expect((await describeData(rows, { time: "days", event: "relapsed" })).reading).toEqual([
    '3 cases: 2 relapsed ("relapsed" is 1) and 1 was censored ("relapsed" is 0).',
    "Row 1 relapsed at 10 days. Row 2 had not relapsed by 20 days.",
  ]);
});

test.each([
  [240, 3],
  [90, 2],
])("the bounds of %d patients are rounded down to %d digits", async (count, digits) => {
  const { summary } = await fit(inYears(count), { ...options, alpha: 0.2 });
  const median = summary.bounds.percentiles[50];
  const scale = 10 ** (digits - 1 - Math.floor(Math.log10(median)));
  expect(summaryText(summary)).toContain(`The median bound is ${Math.floor(median * scale) / scale},`);
});

test("times that differ only in their later digits are still told apart", async () => {
  const rows = inYears(90).map((row) => ({ ...row, years: 10.1 + row.years / 10 }));
  const model = await fit(rows, { ...options, alpha: 0.2 });
  const [, least, most] = /Bounds run from (\S+) to (\S+)/.exec(summaryText(model.summary)).map(Number);
  expect(least).toBeLessThan(most);
  expect(least).toBeLessThanOrEqual(model.summary.bounds.percentiles[0]);
  expect(await explanationReport(model.summary, model.explain(rows.slice(0, 3)), rows)).toMatch(
    /at least 10\.\d/,
  );

  const report = await descriptionReport(await describeData(rows, { time: "years", event: "died" }));
  const [, median, lower, upper] = /<td>([\d.]+) \(([\d.]+) to ([\d.]+)\)/.exec(report).map(Number);
  expect(lower).toBeLessThan(median);
  expect(median).toBeLessThan(upper);
});

test("a Weibull plot names its groups", async () => {
  const rows = inYears(200).map((row, i) => ({ ...row, maker: i % 2 ? "<north>" : "south" }));
  const report = await descriptionReport(
    await describeData(rows, { time: "years", event: "died", by: "maker" }),
  );
  const plot = report.match(/<svg.*?<\/svg>/gs).find((svg) => svg.includes("on Weibull scales"));
  expect(plot).toMatch(/&lt;north&gt;.*south/s);
});

test("a lower confidence limit is rounded down", () => {
  expect(asLowerLimit(0.90096)).toBe("90.0%");
  expect(asLowerLimit(0.901)).toBe("90.1%");
});

test("a loss is called a loss, and D-calibration follows the table that Kaplan–Meier is in", async () => {
  const { summary } = await fit(inYears(240), options);
  const { model, kaplanMeier: baseline } = summary.scores;
  expect(baseline.dCalibration.pValue).toBeGreaterThan(0.99);
  const text = summaryText(summary, { verbose: true });
  expect(text).toMatch(
    new RegExp(`weight +held-out loss\\n +cox +1\\.00 +${summary.survival.learners[0].risk.toFixed(4)}`),
  );
  expect(text).not.toMatch(/^ +D-calibration/m);
  const sentence = `The D-calibration test gives p = ${model.dCalibration.pValue.toFixed(3)} for the model`;
  expect(text).toContain(sentence);
  const report = await fitReport(summary);
  expect(report).toContain(sentence);
  expect(report).not.toContain("<td>D-calibration");
});

test("the B10 life is printed only on request, and stays in the report", async () => {
  const rows = patients();
  writeFileSync(join(cwd, "data.csv"), csvOf(rows));
  const description = await describeData(rows, { time: "days", event: "died" });
  const b10 = Number(description.overall.weibull.b10.estimate.toPrecision(3));
  const command = "describe data.csv --time days --event died";
  expect(printed(command)).not.toContain("B10");
  expect(printed(command)).toContain("--verbose adds the time by which a tenth have had the event");
  expect(printed(`${command} --verbose`)).toMatch(new RegExp(`B10 life\\n.* ${b10} \\(`));
  expect(await descriptionReport(description)).toContain(`<td>${b10} (`);
});

test.each([
  ["fit", "time event event-value unit exclude out report verbose"],
  ["describe", "time event event-value unit by exclude report"],
  ["predict", "times survived out"],
  ["forecast", "within as-of by top out report"],
  ["backtest", "start end event event-value study-end cuts within report"],
  ["explain", "at out report"],
  ["evaluate", "at by study-end report"],
  ["update", "out study-end report"],
  ["simulate", "setting n reps methods out plot"],
])("the help of %s begins with the flags %s", (command, flags) => {
  const [first] = printed(`${command} --help`)
    .split("\n\n")
    .filter((group) => /^ {2}--/m.test(group));
  expect(first).toMatch(/^What most [\w-]+ need:/);
  expect(first.match(/(?<=^ {2}--)[\w-]+/gm)).toEqual(flags.split(" "));
});

test("the help can be searched for the field's terms", () => {
  const help = printed("fit --help").replace(/\s+/g, " ");
  const terms = ["left truncation", "interval censoring", "time-varying", "competing risks", "conformal"];
  for (const term of terms) expect(help).toContain(term);
});
