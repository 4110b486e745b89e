import { drawSample, setting } from "@tcsurv/studies";
import {
  cox,
  evaluate,
  fit,
  fitReport,
  kaplanMeier,
  lognormal,
  marginalScreener,
  modelFrom,
  screened,
  summaryText,
} from "tcsurv";
import { expect, test } from "vitest";
import { mean, rowsOf } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const columns = { time: "days", event: "died" };
const quick = { ...columns, survival: cox(), censoring: cox() };
const rows = patients(400);

test("every row trains and calibrates, unless a share is set aside", async () => {
  const [whole, split] = await Promise.all([
    fit(rows, quick),
    fit(rows, { ...quick, calibrationShare: 0.25 }),
  ]);
  expect(whole.summary).toMatchObject({
    method: "crossFit",
    rows: 400,
    trainingRows: 400,
    calibrationRows: 400,
  });
  expect(split.summary).toMatchObject({
    method: "split",
    rows: 400,
    trainingRows: 300,
    calibrationRows: 100,
  });
  expect([whole, split].map(({ summary }) => summaryText(summary, { verbose: true }))).toEqual([
    expect.stringContaining("by cross-fitting"),
    expect.stringContaining("300 trained the curves and 100 calibrated"),
  ]);
});

test.each([1, 2, 3, 4, 5])("thirty rows support a positive bound (sample %d)", async (seed) => {
  const few = patients(30, seed);
  const least = Math.min(...few.map(({ days }) => days));
  expect(Math.min(...(await fit(few, columns)).lowerBound(few))).toBeGreaterThanOrEqual(least);
});

test("the summary's scores are those that new rows give, and not the flattering ones of the fit's own", async () => {
  const noisy = (seed, count) => rowsOf(drawSample(setting("noisy-features"), count, seed).data);
  const model = await fit(noisy(1, 300), {
    time: "time",
    event: "event",
    survival: lognormal(),
    censoring: kaplanMeier(),
  });
  const { scores } = model.summary;
  const [fresh, own] = await Promise.all(
    [noisy(2, 3000), noisy(1, 300)].map((some) => evaluate(model, some, { censoring: kaplanMeier() })),
  );
  expectClose(scores.model.harrell, fresh.model.harrell, 0.05);
  expect(own.model.harrell).toBeGreaterThan(scores.model.harrell + 0.1);
  expect(scores.kaplanMeier.harrell).toBe(0.5);
  expect(scores.cox.harrell).toBeLessThan(0.6);
  expect(await fitReport(model.summary)).toContain("<th>Cox</th>");
});

test("a stack of Cox alone scores as the Cox model beside it does", async () => {
  const { scores } = (await fit(rows, quick)).summary;
  expect(scores.model).toEqual(scores.cox);
});

test("a learner that memorises gains nothing by it", async () => {
  const memoriser = {
    name: "memoriser",
    fit({ features, time }) {
      const seen = new Map(Array.from(time, (y, row) => [features.values[row], y]));
      return modelFrom(([x], t) => (seen.has(x) ? Number(t < seen.get(x)) : Math.exp(-t / 50)));
    },
  };
  const { data, eventTime } = drawSample(setting(1), 5000, 2);
  const model = await fit(rowsOf(drawSample(setting(1), 1000, 1).data), {
    time: "time",
    event: "event",
    survival: memoriser,
    censoring: cox(),
  });
  expect(mean(model.lowerBound(rowsOf(data)).map((bound, row) => eventTime[row] >= bound))).toBeGreaterThan(
    0.9,
  );
  expectClose(model.summary.scores.model.harrell, 0.5, 1e-9);
});

test("the final curves do not take a step that the folds did not", async () => {
  // 89% reach time 2. Folds that hold many early events have curves that say 90%, and the others say less.
  const tied = Array.from({ length: 1000 }, (_, row) => ({
    days: row % 100 < 11 ? 1 : 2 + (row % 7),
    died: 1,
  }));
  for (const seed of [1, 2, 3, 4, 5])
    expect([...(await fit(tied, { ...columns, survival: kaplanMeier(), seed })).lowerBound([{}])]).toEqual([
      1,
    ]);
});

test("supplied folds, screeners and known censoring times all work", async () => {
  const sizes = [];
  const spy = { name: "spy", fit: (data) => kaplanMeier().fit(data, { seed: sizes.push(data.time.length) }) };
  const ended = rows.map((row) => ({ ...row, end: row.died ? row.days + 5000 : row.days }));
  const folds = rows.map((_, row) => Number(row < 100));
  const model = await fit(ended, {
    ...columns,
    survival: screened(cox(), marginalScreener()),
    censoring: spy,
    censoringTime: "end",
    folds,
  });
  expect(sizes).toEqual([300, 100, 400]);
  expect(model.summary.coverage.tau).toBeGreaterThan(0.02);
  await expectError(() => fit(rows, { ...quick, folds: [0, 1] }), "bad-option", "400 rows");
});

const grouped = [
  ...Array.from({ length: 40 }, (_, i) => ({ hours: i + 1, state: "F", lot: "a", quantity: 2 + (i % 4) })),
  ...[10, 20, 30, 45].map((hours) => ({ hours, state: "S", lot: "a", quantity: 150 })),
];
const byCount = { time: "hours", event: "state", eventValue: "F", count: "quantity" };

test.each([undefined, 0.5])(
  "a count gives what the expanded rows give (calibrationShare %s)",
  async (calibrationShare) => {
    const expanded = grouped.flatMap(({ quantity, ...row }) => new Array(quantity).fill(row));
    const [counted, plain] = await Promise.all([
      fit(grouped, { ...byCount, calibrationShare }),
      fit(expanded, { ...byCount, count: undefined, calibrationShare }),
    ]);
    expect(counted.summary.rows).toBe(740);
    expect(counted.summary.events).toBe(140);
    expect(counted.summary.table).toEqual(plain.summary.table);
    expect(counted.lowerBound([{}])).toEqual(plain.lowerBound([{}]));
  },
);

test("billions of cases are fitted, and their bound is the Kaplan–Meier quantile", async () => {
  const many = grouped.map((row) => ({ ...row, quantity: row.quantity * 1e9 }));
  const model = await fit(many, { ...byCount, survival: kaplanMeier(), censoring: kaplanMeier() });
  let atRisk = 740;
  let survival = 1;
  const quantile = grouped.find(({ hours, quantity }) => {
    survival *= 1 - quantity / atRisk;
    atRisk -= quantity + (hours % 10 === 0 ? 150 : 0);
    return survival < 0.9;
  }).hours;
  expect(model.summary.rows).toBe(740e9);
  expect(model.summary.calibrationRows).toBe(740e9);
  expect([...model.lowerBound([{}])]).toEqual([quantile]);
  expect(codesOf(model)).not.toContain("learner-failed");
  const { rows: scored, coverage } = await evaluate(model, many);
  expect(scored).toBe(740e9);
  expect(coverage.interval[1] - coverage.interval[0]).toBeLessThan(1e-4);
});

test.each([-1, 2.5, "many", null])("a count of %s is refused with its row", (quantity) =>
  expectError(
    () => fit(grouped.with(4, { ...grouped[4], quantity }), byCount),
    "bad-value",
    "row 5",
    "count",
  ),
);
