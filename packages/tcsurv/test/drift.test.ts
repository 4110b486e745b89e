// Seasons, ranks and the edges of the data. What comes of taking the advice is in drift.slow.test.ts.
import { backtest, cox, describeData, fit, kaplanMeier, loadModel } from "tcsurv";
import { describe, expect, test } from "vitest";
import { dayOf, exported, laws, subscribers } from "../../../bench/calendar-laws.js";
import { mean } from "../../../test/support/data.ts";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { countQuantile } from "../src/forecast/count.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const rowsOf = (cases) => cases.map(({ row }) => row);
const fitOf = (cases, options) => fit(rowsOf(cases), { ...exported, ...quick, ...options });

test("a trend is neither offered nor trusted where nearly all began on one day", async () => {
  const law = laws["a rise of 30% a year"];
  const cases = [...subscribers(law, 1400, 1, { to: 1 }), ...subscribers(law, 200, 2)];
  const { warnings } = await fitOf(cases);
  expect(warnings.flatMap(({ remedies = [] }) => remedies).filter(({ trend }) => trend)).toEqual([]);
  expect((await fitOf(cases, { trend: true })).summary.doubts[0].message).toContain(
    "began at about one time",
  );
});

describe.each(["a yearly cycle", "a renewal day"])("under %s", async (name) => {
  const cases = subscribers(laws[name], 3000, 1);
  const model = loadModel(JSON.stringify(await fitOf(cases)));
  const forecast = model.forecast(rowsOf(cases), { within: [30, 90], asOf: exported.studyEnd });
  const chanceTo = (end) =>
    mean(
      forecast.cases.map((one) => cases[one.row].survival(end(one)) / cases[one.row].survival(one.survived)),
    );

  test("the forecast and the running cases' bounds allow for it", () => {
    expect(codesOf(model)).toEqual(["season"]);
    for (const { within, expected, running } of forecast.totals)
      expectClose(expected / running / (1 - chanceTo(({ survived }) => survived + within)), 1, 0.2);
    expect(chanceTo(({ survived, lowerBound }) => Math.max(survived, lowerBound - 1))).toBeGreaterThan(0.9);
  });

  test("predict and explain give the forecast's bounds, and say when they cannot", () => {
    const some = forecast.cases.slice(0, 20);
    const rows = some.map(({ row }) => cases[row].row);
    const bounds = some.map(({ lowerBound }) => lowerBound);
    expect([...model.lowerBound(rows, { survived: exported.studyEnd })]).toEqual(bounds);
    expect(model.explain(rows, { survived: exported.studyEnd }).map(({ lowerBound }) => lowerBound)).toEqual(
      bounds,
    );
    const undated = [{ plan: "a", x: 0 }];
    expect(model.predict(undated, { survived: 100 })[0].notes).toEqual([expect.stringContaining("season")]);
    expect(doubtsOf(model.forecast(undated, { within: [30], survived: 100 }))).toEqual(["undated-season"]);
  });
});

test("a shock that came once is no season", async () => {
  const shocked = { onDay: (day) => (day === 900 ? 100 : 1) };
  expect(codesOf(await fitOf(subscribers(shocked, 1500, 1)))).not.toContain("season");
});

test("one default cut of a back-test is a year before the export, and says what a list would have caught", async () => {
  const cases = subscribers(laws.steady, 900, 1);
  const { cuts, within, reasons } = await backtest(rowsOf(cases), { ...exported, ...quick });
  expect(cuts.map(({ date }) => date)).toContain("2023-07-01");
  const { date, topTenth } = cuts[0];
  const model = await fitOf(cases, { asOf: date });
  const { cases: ranked } = model.forecast(rowsOf(cases), { within: [within], asOf: date, top: 9999 });
  const leavers = ranked.map(({ row }) => Number(cases[row].left <= dayOf(date) + within));
  const caught = leavers.slice(0, Math.round(ranked.length / 10));
  expectClose(topTenth, (mean(caught) * caught.length) / (mean(leavers) * leavers.length), 0.02);
  expect(reasons).toHaveLength(2);
});

test("a forecast ranks the cases by their chance, and gives the top ones in order", async () => {
  const rows = rowsOf(subscribers(laws.steady, 400, 1));
  const model = await fit(rows, { ...exported, ...quick });
  const all = model.forecast(rows, { within: [90, 30] });
  const byChance = all.cases.toSorted((a, b) => b.chances[0] - a.chances[0]);
  expect(byChance.map(({ rank }) => rank)).toEqual(byChance.map((_, k) => k + 1));
  expect(new Set(all.cases.map(({ limitedBy }) => limitedBy))).toContain("calibration");
  const top = model.forecast(rows, { within: [90, 30], top: 5 });
  expect(top.cases).toEqual(byChance.slice(0, 5));
  expect(top.totals).toEqual(all.totals);
});

// Without features, and with counts that follow a law exactly.
describe("past the data", () => {
  const tableOf = (survival, steps, size = 1e5) => [
    ...Array.from({ length: steps }, (_, k) => ({
      age: k + 1,
      failed: 1,
      n: Math.round(size * (survival(k) - survival(k + 1))),
    })),
    { age: steps, failed: 0, n: Math.round(size * survival(steps)) },
  ];
  const columns = { time: "age", event: "failed", count: "n", ...quick, survival: kaplanMeier() };

  test.each([0.5, 1, 4])("a Weibull hazard of shape %d goes on as it was", async (shape) => {
    const survival = (age) => 0.6 ** ((age / 20) ** shape);
    const rows = tableOf(survival, 20, 20_000);
    const [{ expected, running }] = (await fit(rows, columns)).forecast(rows, { within: [5] }).totals;
    expectClose(expected / running / (1 - survival(25) / survival(20)), 1, 0.08);
  });

  // Each month, 500 units are shipped, and 1% of those in warranty come back.
  const shipped = Array.from({ length: 30 }, (_, month) => month).flatMap((month) => {
    const term = Math.min(12, 30 - month);
    const back = Array.from({ length: term }, (_, k) => ({
      from: month,
      to: month + k + 1,
      failed: 1,
      n: 5,
    }));
    return [...back, { from: month, to: 30, failed: 0, n: 500 - 5 * term }];
  });
  const { time: _, ...dated } = { ...columns, start: "from", end: "to" };
  const inWarranty = shipped.filter(({ from, failed }) => !failed && 30 - from < 12);
  const due = inWarranty.reduce((total, { from }) => total + 5 * Math.min(6, 12 - (30 - from)), 0);

  test("events that stop dead are doubted, and with the horizon no bound or forecast passes it", async () => {
    const { doubts } = await describeData(shipped, { start: "from", end: "to", event: "failed", count: "n" });
    expect(doubts).toMatchObject([{ code: "horizon", remedies: [{ horizon: 12 }] }]);
    const model = loadModel(
      JSON.stringify(await fit(shipped, { ...dated, ...doubts[0].remedies[0], alpha: 0.2 })),
    );
    expect(doubtsOf(model)).toEqual([]);
    const forecast = model.forecast(shipped, { within: [6] });
    expect(forecast.running).toBe(inWarranty.reduce((total, { n }) => total + n, 0));
    expectClose(forecast.totals[0].expected / due, 1, 0.03);
    expect(Math.max(...model.lowerBound([{}]), ...forecast.cases.map(({ lowerBound }) => lowerBound))).toBe(
      12,
    );
  });

  test("so are running cases that crowd at the oldest age, but not those of one cohort", async () => {
    const timed = shipped.map(({ from, to, ...row }) => ({ ...row, age: Math.min(12, to - from) }));
    const model = await fit(timed, columns);
    const { doubts } = model.forecast(timed, { within: [6] });
    expect(doubts).toMatchObject([{ code: "horizon", remedies: [{ horizon: 12 }] }]);
    const mended = model.forecast(timed, { within: [6], ...doubts[0].remedies[0] });
    expect(mended.doubts).toEqual([]);
    expectClose(mended.totals[0].expected / due, 1, 0.03);
    expect(model.forecast(timed.slice(0, 13), { within: [6] }).doubts).toEqual([]);
  });

  test.each([
    ["dies away", (age) => 0.4 + 0.6 * Math.exp(-age / 4), 2000],
    ["comes at renewals", (age) => 0.8 ** Math.floor(age / 24), 2000],
  ])("a hazard that %s has no horizon", async (_, survival, size) => {
    const rows = tableOf(survival, 70, size).filter(({ n }) => n > 0);
    expect((await describeData(rows, { time: "age", event: "failed", count: "n" })).doubts).toEqual([]);
  });

  test("a horizon before every entry is refused", () =>
    expectError(
      () => describeData([{ t: 9, e: 1, from: 5 }], { time: "t", event: "e", entry: "from", horizon: 4 }),
      "too-few-rows",
      "`horizon`",
    ));
});

test("a count's limits hold beyond 2³⁰ events", () => {
  // With so many, Poisson's law is the normal one.
  for (const events of [2 ** 31, 1e12])
    expectClose((countQuantile(0.95, events, events) - events) / Math.sqrt(events), 1.645, 0.01);
  // qgamma(c(.05, .95), 100, 100), which is the negative binomial's limit
  const limits = [0.05, 0.95].map((share) => countQuantile(share, 1e11, 1e20) / 1e11);
  expectClose(limits, [0.8413928, 1.1699713], 1e-4);
});
