import {
  backtest,
  backtestReport,
  cox,
  fit,
  fitReport,
  forecastReport,
  kaplanMeier,
  loadModel,
  predictionCsv,
  summaryText,
} from "tcsurv";
import { describe, expect, test } from "vitest";
import { customers, dated, dateOf, exportDay, mean } from "../../../bench/cohorts.js";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { countQuantile } from "../src/forecast/count.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), threads: 1 };
const rowsOf = (cases) => cases.map(({ row }) => row);
const cases = customers(900, 1);
const rows = rowsOf(cases);
const model = await fit(rows, { ...dated, ...quick });
const today = { within: [30, 240], asOf: dated.studyEnd };
const forecast = model.forecast(rows, { ...today, by: "plan" });

describe("a forecast", () => {
  const running = cases.filter(({ left }) => left > exportDay);

  test("takes the running cases of a whole export, and is near the truth", () => {
    expect(forecast.running).toEqual(running.length);
    expect(forecast.ended).toEqual(900 - running.length);
    expect(forecast.cases.map(({ row, survived }) => [rows[row], survived])).toEqual(
      running.map(({ row, day }) => [row, exportDay - day]),
    );
    for (const [k, total] of forecast.totals.slice(0, 2).entries()) {
      const truth = running.map(
        ({ day, survival }) => 1 - survival(exportDay - day + total.within) / survival(exportDay - day),
      );
      expectClose(total.expected / (mean(truth) * truth.length), 1, 0.15);
      expectClose(total.expected, mean(forecast.cases.map(({ chances }) => chances[k])) * running.length);
      expectClose(total.expected, forecast.totals[2 + k].expected + forecast.totals[4 + k].expected);
    }
  });

  test("gives the curves' own chances, and predict's bounds as dates", () => {
    const young = forecast.cases.filter(({ survived }) => survived > 100 && survived < 900).slice(0, 30);
    for (const { row, survived, chances, lowerBound, date } of young) {
      const [predicted] = model.predict([rows[row]], { survived, times: [survived + 240] });
      expectClose(chances[1] / (1 - predicted.survival[0]), 1, 0.03);
      expect(lowerBound).toEqual(predicted.lowerBound);
      expect(date).toEqual(dateOf(cases[row].day + lowerBound));
    }
    // The curves are flat beyond follow-up, where the oldest cases are.
    expect(Math.min(...forecast.cases.map(({ chances }) => chances[1]))).toBeGreaterThan(0.01);
  });

  test("is the same from a saved model, and from a list of the running cases alone", () => {
    const listed = running.map(({ row: { left: _, ...row } }) => row);
    const again = loadModel(JSON.stringify(model)).forecast(listed, today);
    expect(again.totals).toEqual(forecast.totals.slice(0, 2));
    expect(again.ended).toBe(0);
    const tenures = running.map(({ row: { plan, use }, day }) => ({ plan, use, days: exportDay - day }));
    expect(model.forecast(tenures, { within: today.within, survived: "days" }).totals).toEqual(again.totals);
  });

  test("leaves out a case that was lost, and says from which date it starts", async () => {
    const withEnds = rows.map((row, i) => ({
      ...row,
      ended: Number(row.left !== "" && i % 10 > 0),
      left: row.left || dated.studyEnd,
    }));
    const own = await fit(withEnds, { start: "joined", end: "left", event: "ended", ...quick });
    const found = own.forecast(withEnds, { within: [30] });
    expect(found.asOf).toEqual(dated.studyEnd);
    expect(codesOf(found)).toEqual(["as-of", "last-seen"]);
    expect(found.lost).toBe(cases.filter(({ left }, i) => left < exportDay - 1 && i % 10 === 0).length);
  });

  test("names its cases as text in the report", async () => {
    expect(await forecastReport(forecast, () => "<b>")).not.toContain("<b>");
    await expectError(() => model.forecast(rows, { ...today, survived: 3 }), "bad-option", "not both");
  });
});

// Without features and with constant hazards, every figure has a closed form.
describe("with a tenth ending in each month", () => {
  const table = (own, other) =>
    Array.from({ length: 12 }, (_, k) => 1e5 * (1 - own - other) ** k).flatMap((left, k) => [
      { month: k + 1, how: "sold", n: Math.round(left * own) },
      { month: k + 1, how: "scrapped", n: Math.round(left * other) },
      ...(k === 11 ? [{ month: 12, how: "running", n: Math.round(left * (1 - own - other)) }] : []),
    ]);
  const columns = {
    time: "month",
    event: "how",
    eventValue: "sold",
    count: "n",
    calibrationShare: 0.5,
    survival: kaplanMeier(),
    censoring: kaplanMeier(),
  };
  const stock = [{ month: 2, how: "running", n: 1000 }];

  test("a count has the binomial's limits", async () => {
    const [total] = (await fit(table(0.1, 0), columns)).forecast(stock, { within: [3] }).totals;
    expectClose(total.expected / 271, 1, 0.04);
    expectClose((total.upper - total.lower) / (3.29 * Math.sqrt(271 * 0.729)), 1, 0.1);
  });

  test("a competing event takes its share", async () => {
    const [total] = (await fit(table(0.1, 0.2), { ...columns, competing: ["scrapped"] })).forecast(stock, {
      within: [6],
    }).totals;
    expectClose(total.expected / ((1000 * (1 - 0.7 ** 6)) / 3), 1, 0.04);
  });
});

test("a count's quantiles are R's", () => {
  // qpois(c(.05, .95), 23), qbinom(c(.05, .95), 100, .4) and qnbinom(c(.05, .95), size = 5, mu = 10)
  const laws = [
    [23, 23],
    [40, 24],
    [10, 30],
  ];
  expect(laws.flatMap((law) => [0.05, 0.95].map((share) => countQuantile(share, ...law)))).toEqual([
    15, 31, 32, 48, 3, 20,
  ]);
});

test("a history is forecast from its subject's latest row", async () => {
  const snapshots = cases.slice(0, 150).flatMap(({ row: { joined, use }, day, left }, id) => {
    const count = Math.min(Math.ceil((left - day) / 180), Math.floor((exportDay - day) / 180));
    return Array.from({ length: count }, (_, k) => ({
      id,
      joined,
      use,
      seen: dateOf(day + 180 * k + 180),
      gone: Number(day + 180 * k + 180 >= left),
    }));
  });
  const own = await fit(snapshots, { start: "joined", end: "seen", event: "gone", subject: "id", ...quick });
  const latest = snapshots.flatMap(({ id, gone }, row) => (gone || snapshots[row + 1]?.id === id ? [] : row));
  expect(own.forecast(snapshots, today).cases.map(({ row }) => row)).toEqual(latest);
});

test("predict promises nothing more to a case that has ended, but only once it has", () => {
  const [{ row, day, left }] = cases.filter((one) => one.left < exportDay && one.left - one.day < 400);
  const [before, after] = [left - 1, left].map(
    (date) => model.predict([row], { survived: dateOf(date), times: [1000] })[0],
  );
  expect(before.remaining).toBeGreaterThan(0);
  expect(after).toMatchObject({
    lowerBound: left - day,
    remaining: 0,
    median: null,
    survival: [0],
    notes: [expect.stringContaining("already ended")],
  });
  expect(predictionCsv(model, [row], { survived: dated.studyEnd })).toContain("already ended");
});

test("nothing after a date reaches that date's fit", async () => {
  const asOf = 1200;
  const fitted = async (some, options) => {
    const { curves, summary } = await fit(some, { ...dated, ...quick, ...options });
    return JSON.stringify([curves, summary.coverage, summary.columns, summary.bounds]);
  };
  const stoodThen = cases
    .filter(({ day }) => day <= asOf)
    .map(({ row, left }) => ({ ...row, left: left > asOf ? "" : row.left }));
  const scrambled = cases.map(({ row, day, left }, i) => ({
    ...row,
    ...(left > asOf && i % 5 && { left: dateOf(Math.max(day, asOf) + 1 + (i % 7)) }),
    ...(day > asOf && { plan: "new", use: 1e6 }),
  }));
  const wanted = await fitted(stoodThen, { studyEnd: dateOf(asOf) });
  for (const some of [rows, scrambled]) expect(await fitted(some, { asOf: dateOf(asOf) })).toBe(wanted);
  await expectError(() => fit([{ t: 1, e: 1 }], { time: "t", event: "e", asOf: 3 }), "bad-option", "dates");
});

describe("a hazard that rises 30% a year", async () => {
  const rising = rowsOf(customers(1500, 2, { rise: 1.3 }));
  const plain = await fit(rising, { ...dated, ...quick });

  test("is doubted with its size, and a falling or steady one is not", async () => {
    expect(doubtsOf(plain)).toEqual(["calendar-drift"]);
    expect(plain.summary.drift.lower).toBeLessThan(1.3);
    expect(plain.summary.drift.upper).toBeGreaterThan(1.3);
    expect(await fitReport(plain.summary)).toContain("Events seen ÷ expected");
    expect(codesOf(await fit(rowsOf(customers(900, 2, { rise: 0.7 })), { ...dated, ...quick }))).toEqual([
      "safe-drift",
    ]);
    expect(codesOf(model)).toEqual([]);
  });

  test("is carried on by following the advice", async () => {
    const [
      {
        remedies: [remedy],
      },
    ] = plain.summary.doubts;
    const trended = loadModel(
      JSON.stringify(await fit(rising, { ...dated, ...quick, censoring: cox(), ...remedy })),
    );
    const next = customers(1000, 3, { rise: 1.3, from: exportDay, to: exportDay + 365 });
    const [before, after] = [plain, trended].map((one) =>
      mean(one.lowerBound(rowsOf(next)).map((bound, i) => next[i].survival(bound - 1))),
    );
    expect(before).toBeLessThan(0.85);
    expect(after).toBeGreaterThan(0.89);
    expect(after).toBeLessThan(0.94);
    expect(summaryText(trended.summary)).toMatch(/^If the trend goes on/m);
  });

  test("fails a back-test, which a steady one passes", async () => {
    const options = { ...dated, ...quick, cuts: [dateOf(1000), dateOf(1400)] };
    const failed = await backtest(rising, options);
    const held = await backtest(rows, options);
    expect(failed.verdict).toBe("failed");
    expect(held.verdict).toBe("held");
    const running = cases.filter(({ day, left }) => day <= 1400 && left > 1400);
    expect(held.cuts[1]).toMatchObject({
      running: { rows: running.length },
      forecast: { within: 365, seen: running.filter(({ left }) => left <= 1765).length },
    });
    // No bound from the first date passes the end of the file, so its coverage can be counted.
    const early = await fit(rows, { ...dated, ...quick, asOf: dateOf(1000) });
    const then = cases.filter(({ day, left }) => day <= 1000 && left > 1000);
    const bounds = early.lowerBound(rowsOf(then), { survived: dateOf(1000) });
    expectClose(
      held.cuts[0].running.estimate,
      mean(then.map(({ day, left }, i) => left - day >= bounds[i])),
      0.005,
    );
    expect(await backtestReport(failed)).toContain("would not have worked");
  });
});

test("a column that only says when a case began is doubted, with dates or without, until it is a trend", async () => {
  const withYear = cases.map(({ row: { plan, use, ...dates }, day, left }) => ({
    plan,
    use,
    year: Number(dates.joined.slice(0, 4)),
    promoted: day % 2 === 0,
    ...dates,
    days: Math.min(left, exportDay) - day,
    gone: Number(left <= exportDay),
  }));
  const [{ row, quantile }] = cases;
  for (const outcome of [dated, { time: "days", event: "gone" }]) {
    const options = { ...outcome, ...quick, censoring: cox(), features: ["plan", "use", "year", "promoted"] };
    const { doubts } = (await fit(withYear, options)).summary;
    expect(doubts).toMatchObject([{ code: "start-date", columns: ["year"] }]);
    const mended = await fit(withYear, { ...options, ...doubts[0].remedies[0] });
    expect(doubtsOf(mended)).toEqual([]);
    expectClose(
      mended.lowerBound([{ ...row, joined: "2024-06-01", year: 2024, promoted: true }])[0] / quantile(0.1),
      1,
      0.25,
    );
  }
});

test("a row that cannot have lasted until the given day is named", async () => {
  const rows = cases.map(({ row }) => row);
  const model = await fit(rows, { ...dated, ...quick });
  const predict = () =>
    model.predict([rows[0], { ...rows[1], joined: "2031-01-01" }], { survived: "2030-01-01" });
  await expectError(predict, "bad-value", /"2031-01-01" on row 2/);
});
