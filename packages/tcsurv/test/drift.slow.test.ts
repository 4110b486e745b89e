import { cox, fit, fitReport, forest, kaplanMeier, loadModel } from "tcsurv";
import { expect, test } from "vitest";
import { dayOf, exported, lastDay, laws, subscribers } from "../../../bench/calendar-laws.js";
import { mean } from "../../../test/support/data.ts";
import { codesOf, doubtsOf, expectClose } from "../../../test/support/expect.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const rowsOf = (cases) => cases.map(({ row }) => row);
const fitOf = (cases, options) => fit(rowsOf(cases), { ...exported, ...quick, ...options });
function coverageOf(model, law) {
  const next = subscribers({ ...law, purged: undefined }, 300, 0, { from: lastDay + 1, to: lastDay + 366 });
  return mean(model.lowerBound(rowsOf(next)).map((bound, i) => next[i].survival(bound - 1)));
}

test.each([
  ["reported 90 days late", "late-reporting", "late-reporting", "asOf", lastDay - 315, 150],
  ["early leavers deleted", "missing-early", "missing-early-events", "entry", lastDay - 731, 5],
  ["doubled once", "step", "calendar-drift", "entry", lastDay - 548, 45],
  ["halved once", "step", "safe-drift", "entry", lastDay - 877, 45],
])(
  "%s is named, its remedy keeps the promise, and a trend is doubted",
  async (name, shape, code, option, day, within) => {
    const cases = subscribers(laws[name], 2500, 1);
    const plain = await fitOf(cases);
    expect(plain.summary.drift.shape).toBe(shape);
    expect(codesOf(plain)).toEqual([code]);
    const [{ remedies }] = plain.warnings;
    expect(remedies.map(Object.keys)).toEqual([[option]]);
    expect(Math.abs(dayOf(remedies[0][option]) - day)).toBeLessThan(within);

    const mended = await fitOf(cases, remedies[0]);
    expect(doubtsOf(mended)).toEqual([]);
    expectClose(coverageOf(mended, laws[name]), 0.925, 0.025);
    const { doubts } = (await fitOf(cases, { trend: true })).summary;
    expect(doubts[0]).toMatchObject({ code: "unsupported-trend", remedies: [{ trend: undefined }] });
  },
);

test("a turn has no remedy, and worse cohorts are learnt from alone", async () => {
  const turned = await fitOf(subscribers(laws["fell, then rose"], 4000, 1));
  expect(turned.summary.drift.shape).toBe("turn");
  expect(turned.warnings).toMatchObject([{ code: "calendar-drift", remedies: [] }]);
  expect(await fitReport(turned.summary)).toContain("changed its course");

  const cases = subscribers(laws["worse cohorts"], 3000, 1);
  const [{ remedies }] = (await fitOf(cases)).summary.doubts;
  expect(Math.abs(dayOf(remedies[0].where["joined>="]) - (lastDay - 548))).toBeLessThan(90);
  expectClose(coverageOf(await fitOf(cases, remedies[0]), laws["worse cohorts"]), 0.925, 0.025);
});

test("with delayed entry, age is no trend", async () => {
  const law = laws["wearing out, watched from one date"];
  const cases = subscribers(law, 2400, 1);
  expect(doubtsOf(await fitOf(cases, law.options))).toEqual([]);
  const trended = await fitOf(cases, {
    ...law.options,
    trend: true,
    survival: [cox(), forest({ trees: 5 })],
  });
  expectClose(trended.summary.trend.ratio, 1, 0.08);
  expectClose(coverageOf(loadModel(JSON.stringify(trended)), law), 0.925, 0.025);
  expect(trended.summary.survival.learners.map(({ name }) => name)).toEqual(["cox"]);
  expect(trended.warnings).toMatchObject([
    { message: expect.stringContaining("forest(trees=5) cannot tell") },
  ]);
  const blind = await fitOf(cases.slice(0, 300), {
    ...law.options,
    trend: true,
    survival: forest({ trees: 5 }),
  });
  expect(doubtsOf(blind)).toContain("unsupported-trend");
});

test("a steady hazard is seldom doubted, with ageing and delayed entry too", async () => {
  const alarms = [];
  for (const name of ["steady", "early leavers", "wearing out, watched from one date"]) {
    for (let seed = 1; seed <= 30; seed++) {
      const rows = subscribers(laws[name], 700, seed).map(({ row }) => row);
      alarms.push(...(await fit(rows, { ...exported, ...laws[name].options, ...quick })).summary.doubts);
    }
  }
  // A rate of 2% gives more in one run of a hundred.
  expect(alarms.length).toBeLessThanOrEqual(5);
});

test("a trend is doubted where the newest cases have yet to meet a renewal day", async () => {
  const { doubts } = (await fitOf(subscribers(laws["a renewal day"], 2500, 1), { trend: true })).summary;
  expect(doubts).toMatchObject([
    { code: "unsupported-trend", message: expect.stringContaining("a season tilts") },
  ]);
});
