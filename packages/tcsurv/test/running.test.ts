// Who is running, what time it is, and which cases have ended: the same in every command.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  backtest,
  compare,
  cox,
  describeData,
  evaluate,
  explanationReport,
  fit,
  forecastReport,
  kaplanMeier,
  loadModel,
  predictionCsv,
} from "tcsurv";
import { describe, expect, test } from "vitest";
import { customers, dated, dateOf, exportDay, inspected } from "../../../bench/cohorts.js";
import { nansIn, talliesIn } from "../../../test/support/commands.ts";
import { codesOf, expectClose, expectError, expectSameText } from "../../../test/support/expect.ts";
import { bin, csvOf, temporaryFolder } from "../../../test/support/files.ts";
import { cohort, dayOf, layouts, monthOf, today } from "../../../test/support/layouts.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const cases = cohort(300, 5);
async function fitted(name, some = cases) {
  const { write, options } = layouts.find((layout) => layout.name === name);
  const rows = write(some);
  return { rows, options, model: await fit(rows, { ...options, ...quick }) };
}
const people = customers(600, 1);
const subscribers = people.map(({ row }) => row);
const churn = await fit(subscribers, { ...dated, ...quick });

test("a forecast has the cohort that began in the month of the export", async () => {
  const { rows, model } = await fitted("calendar months");
  const forecast = model.forecast(rows, { within: [1], asOf: monthOf(today) });
  const newest = cases.filter(({ joined }) => joined === today).length;
  expect(newest).toBeGreaterThan(0);
  expect(forecast.cases.filter(({ survived }) => survived === 0)).toHaveLength(newest);
  expect(model.forecast(rows, { within: [1], survived: monthOf(today) }).totals).toEqual(forecast.totals);
});

test.each(["dated visits", "visits"])("with %s, one that is made today sets the forecast", async (name) => {
  const { rows, model } = await fitted(name);
  const { id, time } = cases.find(
    (one) => !one.gone && one.joined + one.time === today && one.time % 8 === 3,
  );
  const last = rows.findLast((row) => row.id === `case ${id}`);
  const visit = { ...last, at: name === "visits" ? time : monthOf(today), size: 3 };
  const forecast = model.forecast([...rows, visit], { within: [6] });
  expect(forecast.cases.map(({ row }) => row)).toContain(rows.length);
  expect(forecast.running).toBe(model.forecast(rows, { within: [6] }).running);
});

describe("a back-test", () => {
  const cut = 1200;
  const options = { start: "joined", end: "left", cuts: [dateOf(cut)], within: 90, ...quick };

  test("of cases that all ended forecasts only the living", async () => {
    const rows = people.map(({ row, left }) => ({ ...row, left: dateOf(Math.min(left, 2500)) }));
    const [{ forecast }] = (await backtest(rows, { ...options, allEnded: true })).cuts;
    const living = people.filter(({ day, left }) => day <= cut && left > cut);
    expect(forecast.running).toBe(living.length);
    expect(forecast.seen).toBe(living.filter(({ left }) => left <= cut + 90).length);
    expectClose(forecast.expected / forecast.seen, 1, 0.35);
  });

  test.each([90, 500])(
    "of cases that are each followed for a year of ten passes a right model, within %d days",
    async (within) => {
      const all = customers(4000, 2, { to: 3650 });
      const rows = all.map(({ row, day, left }) => {
        const last = Math.min(left, day + 365, 3650);
        return { ...row, left: dateOf(last), gone: Number(last === left) };
      });
      const { verdict, cuts } = await backtest(rows, {
        ...options,
        event: "gone",
        cuts: [dateOf(3000)],
        within,
      });
      const followed = all.filter(({ day, left }) => day <= 3000 && left > 3000 && day + 365 >= 2999);
      expect(cuts[0].forecast.running).toBe(followed.length);
      expect(cuts[0].running.rows).toBe(followed.length);
      expect(verdict).not.toBe("failed");
    },
  );
});

test("cases that were last seen at a yearly visit are running", async () => {
  const rows = people.map(({ row, day, left }) => ({
    ...row,
    left: dateOf(left <= exportDay ? left : day + 365 * Math.floor((exportDay - day) / 365)),
    gone: Number(left <= exportDay),
  }));
  const { reading } = await describeData(rows, { start: "joined", end: "left", event: "gone" });
  expect(talliesIn(reading)).toMatchObject({ lost: 0, running: rows.filter(({ gone }) => !gone).length });
});

test("cases that have served a fixed term are not, however short the recruitment", async () => {
  const all = customers(1500, 3, { to: 730 });
  const rowsUntil = (day) =>
    all.map((one) => {
      const last = Math.min(one.left, one.day + 365, day);
      return { ...one.row, left: dateOf(last), gone: Number(last === one.left) };
    });
  const followed = all.filter(({ day, left }) => left > 1000 && day + 365 >= 999).length;
  const options = { start: "joined", end: "left", event: "gone" };
  expect(talliesIn((await describeData(rowsUntil(1000), options)).reading).running).toBe(followed);
  expect(
    talliesIn((await describeData(rowsUntil(2000), { ...options, asOf: dateOf(1000) })).reading).running,
  ).toBe(followed);
});

test("if every case of a dated fit had ended, blank ends or a crowd on the last day are running, in every command", async () => {
  const { model } = await fitted("all ended, with dates");
  const others = cohort(200, 6);
  const isRunning = others.map(({ joined, life }) => joined + life > today);
  const exportOf = (open) =>
    others.map(({ features, joined, life }, i) => ({
      ...features,
      from: dayOf(joined),
      to: isRunning[i] ? open : dayOf(joined + life),
      age: today - joined,
    }));
  const running = isRunning.filter(Boolean).length;
  for (const options of [{ asOf: dayOf(today) }, { survived: "age" }])
    expect(model.forecast(exportOf(""), { within: [6], ...options }).running).toBe(running);
  const listed = exportOf(dayOf(today)).filter((_, i) => isRunning[i]);
  expect(model.forecast(listed, { within: [6] }).running).toBe(running);
  const notes = model.predict(listed, { survived: dayOf(today) }).flatMap((one) => one.notes);
  expect(notes.filter((note) => note.includes("ended"))).toEqual([]);
});

test("among histories, a forecast's filter goes by each subject's latest row", async () => {
  const { rows, model } = await fitted("snapshots");
  const staged = rows.map((row) => ({ ...row, stage: row.time <= 16 ? "early" : "late" }));
  const { totals } = model.forecast(staged, { within: [6], by: "stage" });
  const early = model.forecast(staged, { within: [6], where: { stage: "early" } });
  expect(early.running).toBe(totals[1].running);
  expectClose(early.totals[0].expected, totals[1].expected);
});

test("a later history may be laid out otherwise than the fit's", async () => {
  const { rows, model } = await fitted("dated intervals");
  const starts = new Map(rows.toReversed().map(({ id, from }) => [id, from]));
  const snapshots = rows.map((row) => ({ ...row, from: starts.get(row.id) }));
  const [asFitted, otherwise] = await Promise.all(
    [rows, snapshots].map((some) => evaluate(model, some, { censoring: kaplanMeier(), by: [] })),
  );
  expect(otherwise.coverage).toEqual(asFitted.coverage);
});

test("a filter that carries over is named, and can be replaced", async () => {
  const model = await fit(subscribers, { ...dated, ...quick, where: { plan: "paid" } });
  const options = { within: [30], asOf: dated.studyEnd };
  const forecast = model.forecast(subscribers, options);
  expect(forecast.warnings).toMatchObject([
    { code: "where-carried", message: expect.stringContaining("plan = paid") },
  ]);
  expect(await forecastReport(forecast)).toMatch(/Only rows with .*plan = paid.* are counted/);
  const later = customers(200, 2).map(({ row }) => row);
  expect(codesOf(await evaluate(model, later, { studyEnd: dated.studyEnd }))).toContain("where-carried");
  const where = { plan: ["paid", "trial"] };
  const whole = model.forecast(subscribers, { ...options, where });
  expect(whole).toMatchObject({
    outcome: { where },
    running: people.filter(({ left }) => left > exportDay).length,
  });
  expect(codesOf(whole)).toEqual([]);
});

test("dates years after a fit's one entry date, or years ahead, are no stand-ins", async () => {
  const rows = people.filter(({ left }) => left > 400).map(({ row }) => row);
  const model = await fit(rows, { ...dated, ...quick, entry: dateOf(400) });
  const later = [0, 1, 2].map((k) => ({ joined: dateOf(2000 + k), plan: "paid", use: k }));
  expect([...model.lowerBound(later)]).toEqual(later.map((row) => model.lowerBound([row])[0]));
  expect(Math.min(...model.lowerBound(later))).toBeGreaterThan(0);
  expect(churn.predict(later, { survived: "2099-01-01" })).toHaveLength(3);
});

describe("a forecast", () => {
  test("takes limits, with no right one for a case that is running", async () => {
    const { rows, model } = await fitted("the last check that found nothing");
    const { cases: running } = model.forecast(rows, { within: [3] });
    expect(running.map(({ survived }) => survived)).toEqual(
      rows.filter(({ gone }) => !gone).map(({ well }) => well),
    );
  });

  test("by a column has limits where the file has events and no times", async () => {
    const { rows, model } = await fitted("a time and an event");
    const listed = rows.map(({ time, ...row }) => ({ ...row, tenure: time }));
    const forecast = model.forecast(listed, { within: [6], survived: "tenure", by: "plan" });
    expect(nansIn(forecast.totals)).toEqual([]);
    expect(forecast.totals[0]).toEqual(model.forecast(rows, { within: [6] }).totals[0]);
  });

  test("is of no events when nobody is running", () => {
    const ended = subscribers.filter(({ left }) => left !== "");
    expect(churn.forecast(ended, { within: [30], by: "plan" })).toMatchObject({
      running: 0,
      ended: ended.length,
      totals: [0, 1, 2].map(() => ({ expected: 0, upper: 0 })),
    });
  });

  test("takes other cases than the fit's to be running, if all of those had ended", async () => {
    const { model } = await fitted("all ended");
    const forecast = model.forecast([{ plan: "paid", size: 1, time: 4 }], { within: [6] });
    expect(forecast).toMatchObject({ running: 1, warnings: [{ code: "all-running" }] });
  });

  test("refuses histories that do not say which row is the latest", async () => {
    const { rows, model } = await fitted("snapshots");
    const untimed = rows.map(({ time, ...row }) => row);
    await expectError(
      () => model.forecast(untimed, { within: [6], survived: 3 }),
      "missing-column",
      '"time"',
    );
  });
});

test("under checks, predict and forecast give a case the same, true chance", async () => {
  const parts = inspected(3000, 1, () => 3);
  const rows = parts.map(({ row: { well: _, ...row } }) => row);
  const model = loadModel(
    JSON.stringify(await fit(rows, { time: "months", event: "cracked", checkedEvery: 3, ...quick })),
  );
  const { row, survival } = parts.find((part) => Math.abs(part.row.load) < 0.01);
  for (const survived of [0, 3, 9]) {
    const part = { load: row.load, months: survived, cracked: 0 };
    const [predicted] = model.predict([part], { survived, times: [survived + 3] });
    const [{ chances }] = model.forecast([part], { within: [3] }).cases;
    expectClose(1 - predicted.survival[0], chances[0], 0.02);
    expectClose(chances[0], 1 - survival(survived + 3) / survival(survived), 0.04);
  }
});

test("an ended case's bound never passes its own end", () => {
  const ended = people.filter(({ left }) => left <= exportDay);
  const bounds = churn.lowerBound(
    ended.map(({ row }) => row),
    { survived: dated.studyEnd },
  );
  expect([...bounds]).toEqual(ended.map(({ day, left }) => left - day));
});

describe("a fleet with a row for each month", async () => {
  const units = cases.filter(({ id }) => id % 2 === 0);
  const { rows, options, model } = await fitted("snapshots by month", units);
  const ages = units.flatMap(({ time }) => Array.from({ length: time }, (_, k) => k + 1));
  const numbered = rows.map((row, i) => ({ ...row, month: ages[i] }));
  const plain = await fit(numbered, { ...options, ...quick });
  const failed = new Set(rows.filter(({ gone }) => gone).map(({ id }) => id));

  test("has no time remaining on any row of a failed unit", () => {
    const predictions = plain.predict(numbered);
    const remainingOf = (isFailed) =>
      predictions.filter((_, i) => failed.has(rows[i].id) === isFailed).map(({ remaining }) => remaining);
    expect(Math.max(...remainingOf(true))).toBe(0);
    expect(Math.max(...remainingOf(false))).toBeGreaterThan(0);
    // Asked for as each row stood, only the last has none.
    const asThen = plain.predict(numbered, { survived: "month" });
    expect(asThen.map(({ notes }) => notes.some((note) => note.includes("already ended")))).toEqual(
      rows.map(({ gone }) => gone === 1),
    );
  });

  test("gives one fit and one set of bounds, whether it writes 7, 2024-01 or 202401", async () => {
    const packed = rows.map((row) => ({ ...row, month: Number(row.month.replace("-", "")) }));
    for (const [some, one] of [
      [rows, model],
      [packed, await fit(packed, { ...options, ...quick })],
    ])
      for (const survived of [undefined, "month"])
        expect(one.lowerBound(some, { survived })).toEqual(plain.lowerBound(numbered, { survived }));
  });

  test("with dates, bounds a unit from its latest row, as a forecast does", async () => {
    const byDay = units.flatMap(({ joined, time }) =>
      Array.from({ length: time }, (_, k) => dayOf(7 * (joined + k))),
    );
    const weekly = rows.map((row, i) => ({ ...row, month: byDay[i] }));
    const own = await fit(weekly, { ...options, ...quick });
    const { asOf, cases: running } = own.forecast(weekly, { within: [30] });
    expect(running.length).toBeGreaterThan(20);
    for (const survived of ["month", asOf]) {
      const bounds = own.lowerBound(weekly, { survived });
      expect(running.map(({ row }) => bounds[row])).toEqual(running.map(({ lowerBound }) => lowerBound));
    }
    // One row says nothing of a unit's age.
    await expectError(
      () =>
        own.forecast(
          running.map(({ row }) => weekly[row]),
          { within: [30] },
        ),
      "bad-value",
      "`survived`",
    );
    await expectError(
      () =>
        own.predict(
          running.map(({ row }) => weekly[row]),
          { survived: asOf },
        ),
      "bad-value",
      "from its first",
    );
  });

  const folder = temporaryFolder();
  test("is predicted alike from a file and a pipe, in whatever part a unit's rows lie", () => {
    const copies = Array.from({ length: 12 }, (_, k) =>
      rows.map((row) => ({ ...row, id: `${row.id}/${k}`, note: "x".repeat(60) })),
    );
    const byMonth = copies.flat().sort((a, b) => a.month.localeCompare(b.month));
    writeFileSync(join(folder, "model.json"), JSON.stringify(model));
    writeFileSync(join(folder, "fleet.csv"), csvOf(byMonth));
    const wanted = predictionCsv(model, byMonth);
    for (const path of ["fleet.csv", "-"]) {
      const command = [bin, "predict", "model.json", path];
      const { stdout } = spawnSync("node", command, {
        cwd: folder,
        input: csvOf(byMonth),
        encoding: "utf8",
        maxBuffer: 1e8,
      });
      expectSameText(stdout, wanted);
    }
    const command = [bin, "predict", "model.json", "fleet.csv", "--survived", monthOf(today)];
    expect(
      spawnSync("node", [...command, "--out", "out.csv"], { cwd: folder, encoding: "utf8" }).stderr,
    ).toContain("only a subject's latest row");
  });
});

test("where dates have times of day, a day runs to its end", async () => {
  const rows = [
    ["2024-03-07 06:00", "2024-03-07 18:00"],
    ["2024-03-07 12:00", ""],
    ["2024-03-06 00:00", ""],
  ].map(([sent, opened]) => ({ sent, opened }));
  const longest = async (options) =>
    (await describeData(rows, { start: "sent", end: "opened", event: "opened", ...options })).overall.followUp
      .longest;
  expectClose(await longest({ studyEnd: "2024-03-07" }), 2, 1e-7);
  expectClose(await longest({ asOf: "2024-03-07" }), 2, 1e-7);
  expectClose(await longest({ studyEnd: "2024-03-07 21:00" }), 1.875);
  const options = { start: "sent", end: "opened", event: "opened", studyEnd: "2024-03-07 21:00" };
  await expectError(
    () => backtest(rows, { ...options, cuts: ["2024-03-07"], within: 0.25 }),
    "bad-option",
    "too soon",
  );
});

test("candidates whose names are numbers say which is the reference, which can be chosen", async () => {
  const options = { ...dated, ...quick, candidates: { 500: {}, 100: { survival: kaplanMeier() } } };
  const rows = subscribers.slice(0, 150);
  const { warnings } = await compare(rows, options);
  expect(warnings).toMatchObject([
    { code: "candidate-order", remedies: [{ reference: "100" }, { reference: "500" }] },
  ]);
  const chosen = await compare(rows, { ...options, ...warnings[0].remedies[1] });
  expect(chosen.candidates.map(({ name }) => name)).toEqual(["500", "100"]);
  expect(chosen.candidates[0].brier.difference).toBe(0);
  expect(chosen.warnings).toBeUndefined();
  await expectError(() => compare(rows, { ...options, reference: "5" }), "bad-option", '"500"');
});

test("the explanation of a bound that is held down says so", async () => {
  const rows = people.map(({ row: { use }, day, left }) => ({
    use,
    days: Math.min(150, left - day),
    gone: Number(left - day <= 150),
  }));
  const model = await fit(rows, { time: "days", event: "gone", ...quick });
  const [held] = model.explain([{ use: -1 }]);
  expect(held).toMatchObject({
    lowerBound: 150,
    contributions: { use: 0 },
    notes: [expect.stringContaining("held down")],
  });
  expect(await explanationReport(model.summary, [held], [{ use: -1 }])).toContain("held down");
  expect(churn.explain(subscribers.slice(0, 1))[0].notes).toBeUndefined();
});
