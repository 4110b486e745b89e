import { createRandom } from "@tcsurv/core/numerics";
import fc from "fast-check";
import {
  cox,
  describeData,
  evaluate,
  evaluationReport,
  exampleCurves,
  explanationReport,
  fit,
  fitReport,
  kaplanMeier,
  loadModel,
  lognormal,
  parseTable,
  predictionCsv,
  summaryText,
} from "tcsurv";
import { expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";

/** Later stages end sooner, the active arm lasts longer, and it is the smaller. */
function trial(rows, seed, scale = 1) {
  const random = createRandom(seed);
  return Array.from({ length: rows }, (_, i) => {
    const stage = [1, 1, 0, 1, 0, 2][i % 6];
    const isActive = i % 7 === 0;
    const life = -Math.log(random.uniform()) * 900 * scale * 0.5 ** stage * (isActive ? 1.2 : 1);
    const end = 2500 * random.uniform();
    return {
      USUBJID: `T-${i}`,
      ARM: isActive ? "Active" : "Placebo",
      STAGE: ["I", "II", "III"][stage],
      noise: random.uniform(),
      AVAL: Math.min(life, end),
      EVNTDESC: life < end ? "Relapse" : "censored",
    };
  });
}
const outcome = { time: "AVAL", event: "EVNTDESC", eventValue: "Relapse" };
const quick = { ...outcome, features: ["ARM", "STAGE"], survival: cox(), censoring: kaplanMeier() };
const rows = trial(700, 1);
const model = await fit(rows, { ...quick, unit: "days" });
const textOf = (html) =>
  html
    .replace(/<style.*?<\/style>/gs, "")
    .replace(/<[^>]+>/g, "|")
    .replaceAll("&#34;", '"');

test.each([
  ["died", 1, 0, "3 died"],
  ["is_churned", "yes", "no", "3 churned"],
  ["relapse", true, false, '3 had the event "relapse"'],
  ["state", "wore out", "running", '3 had the event "wore out"'],
  ["OS_STATUS", "1:DECEASED", "0:LIVING", "3 died"],
  ["status", 1, 0, "3 had the event"],
  ["censored", 0, 1, "3 had the event"],
  ["renewed", 0, 1, "3 had the event"],
])("the event in column %s, marked by %s, is never misnamed", async (event, eventValue, other, words) => {
  const five = [1, 2, 3, 4, 5].map((t) => ({ t, [event]: t % 2 ? eventValue : other }));
  expect((await describeData(five, { time: "t", event, eventValue })).reading[0]).toContain(
    `5 cases: ${words}`,
  );
});

test.each([
  [["I", "II", "IIIa", "IV", "V", "IX", "X"]],
  [["<=20", "20-50", ">50", "(missing)"]],
  [["Low", "Medium", "High", "Other"]],
  [["-1.5", "-1", "0.25", "0.5", "10"]],
  [["ward 2", "ward 10"]],
])("the levels %j keep that order", async (levels) => {
  const some = [...levels, ...levels]
    .toReversed()
    .map((level, i) => ({ t: i + 1, e: 1, level: level === "(missing)" ? "" : level }));
  const { groups } = await describeData(some, { time: "t", event: "e", by: "level", features: [] });
  expect(groups.map(({ name }) => name)).toEqual(levels);
});

test("a fit's text fits one screen, with the answer before any weights, and is the same once saved", () => {
  const text = summaryText(model.summary);
  expect(
    text.split("\n").reduce((lines, { length }) => lines + Math.max(1, Math.ceil(length / 80)), 0),
  ).toBeLessThan(20);
  expect(text).toMatch(
    /had the event "Relapse".*With 95% confidence.*Bounds run from [\d. to]+ days.*less error than Kaplan/s,
  );
  expect(text).not.toMatch(/weight|τ|unit of/);
  expect(summaryText(model.summary, { verbose: true })).toContain("weight");
  expect(summaryText(loadModel(JSON.stringify(model)).summary)).toBe(text);
});

test("a unit only names the times, and is refused where the cells show another", async () => {
  const plain = await fit(rows, quick);
  expect(plain.lowerBound(rows)).toEqual(model.lowerBound(rows));
  expect(summaryText(plain.summary)).toContain("say it with `unit`");
  const timed = rows.map((row) => ({ ...row, AVAL: `${Math.ceil(row.AVAL)} days` }));
  expect((await describeData(timed, { ...outcome, unit: "Tage" })).unit).toBe("Tage");
  await expectError(() => fit(timed, { ...quick, unit: "months" }), "bad-option", "only names a unit");
});

test("the report opens with the file, the date and the data's own curve, and spells levels and cases as the file does", async () => {
  const report = textOf(await fitReport(model.summary, exampleCurves(model, rows), { source: "trial.csv" }));
  expect(report).toMatch(
    /should stay event-free for at least [\d.]+ days.*From trial\.csv on \d{4}-\d\d-\d\d, by tcsurv \d.*700 cases.*At risk.*The bounds/s,
  );
  expect(report).toMatch(/STAGE = I\|.*STAGE = II\|.*STAGE = III\|.*"I", "II" and "III"/s);
  expect(report).toMatch(/T-\d+: bound/);
  const [{ survival }] = model.summary.observed;
  expect(survival).toEqual((await describeData(rows, outcome)).overall.survival);
  expect(survival[0].atRisk).toBe(rows.filter(({ AVAL }) => AVAL >= survival[0].time).length);
});

test("groups are compared by their curves, and a group's own calibration is not passed off as its effect", async () => {
  const grouped = await fit(rows, { ...quick, groups: "ARM", unit: "days" });
  const { groups, observed } = grouped.summary;
  const described = await describeData(rows, { ...outcome, by: "ARM" });
  expect(observed.map(({ name, survival }) => [name, survival])).toEqual(
    described.groups.map(({ name, survival }) => [name, survival]),
  );
  expect(summaryText(grouped.summary)).toMatch(
    /event-free at \d+ days.*Active.*Placebo.*by their curves, not by their bounds/s,
  );
  expect(textOf(await fitReport(grouped.summary))).not.toContain("ARM = ");

  // The active arm has the better curve, and being small the earlier bound.
  const active = { USUBJID: "T-9", ARM: "Active", STAGE: "II" };
  const [why] = grouped.explain([active]);
  expect(groups[0].tau).toBeLessThan(groups[1].tau);
  expect(why.ownCalibration.contribution).toBeLessThan(0);
  expect(Math.sign(why.contributions.ARM - why.ownCalibration.contribution)).toBe(
    -Math.sign(grouped.coefficients()[0].estimate),
  );
  expect(textOf(await explanationReport(grouped.summary, [why], [active]))).toMatch(
    /T-9: at least.*group's calibration/s,
  );

  for (const { name, reach } of groups) {
    const [before, after] = [0.9, 1.1].map(
      (share) => grouped.predict([{ ARM: name, STAGE: "I" }], { survived: share * reach })[0].remaining,
    );
    expect(before).toBeGreaterThan(0);
    expect(after).toBe(0);
  }
});

test("the charts of explanations share a scale", async () => {
  const cases = ["I", "III"].map((STAGE) => ({ ARM: "Placebo", STAGE }));
  const charts = (await explanationReport(model.summary, model.explain(cases), cases)).match(
    /class="wide">.*?<\/svg>/gs,
  );
  const [first, second] = charts.map((chart) =>
    /this case(.*?)Bound \(days\)/s.exec(textOf(chart))[1].match(/\d+/g),
  );
  expect(first.length).toBeGreaterThan(2);
  expect(first).toEqual(second);
});

test.each([
  ["held", 1500, 1, "The promise held."],
  ["failed", 300, 0.2, "The promise failed."],
  ["undecided", 14, 1, "Too few to tell"],
])("an evaluation leads with the verdict %s", async (verdict, size, scale, headline) => {
  const evaluation = await evaluate(model, trial(size, 2, scale), { censoring: kaplanMeier() });
  expect(evaluation.verdict).toBe(verdict);
  const report = await evaluationReport(evaluation);
  expect(/<h1>(.*?)<\/h1>/.exec(report)[1]).toContain(headline);
  expect(report).not.toContain("With 95% confidence");
});

test("a model of noise is said to be no better than Kaplan–Meier", async () => {
  const { summary } = await fit(rows, { ...quick, features: ["noise"], survival: lognormal() });
  expect(summaryText(summary)).toContain("no better than Kaplan–Meier");
});

test("a file of predictions has few digits, and never a later bound", async () => {
  const property = fc.asyncProperty(fc.integer({ min: -8, max: 12 }), async (power) => {
    const scaled = rows.slice(0, 120).map((row) => ({ ...row, AVAL: row.AVAL * 10 ** power }));
    const fitted = await fit(scaled, quick);
    const written = [
      ...(await parseTable(predictionCsv(fitted, scaled.slice(0, 6), { times: [10 ** power] }))),
    ];
    fitted.lowerBound(scaled.slice(0, 6)).forEach((bound, i) => {
      const shown = written[i].lower_bound;
      expect(shown).toBeLessThanOrEqual(bound);
      expectClose(shown / bound, 1, 1e-6);
      if (!Number.isInteger(shown)) expect(shown).toBe(Number(shown.toPrecision(7)));
    });
  });
  await fc.assert(property, { numRuns: 10 });
});
