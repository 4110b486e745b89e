// "Held" must mean held: on a later export, on the fit's own rows, and on too little.
import { backtest, cox, evaluate, evaluationReport, fit, kaplanMeier, loadModel } from "tcsurv";
import { expect, test } from "vitest";
import { dayText, exported, lastDay, laws, subscribers } from "../../../bench/calendar-laws.js";
import { mean } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { showsPromise } from "../src/judge/evidence.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const checkDay = lastDay + 184;
const checking = { studyEnd: dayText(checkDay), censoring: kaplanMeier() };
const exportOn = (day, cases) => cases.filter((one) => one.day <= day).map(({ rowOn }) => rowOn(day));
async function watched(law, options) {
  const cases = subscribers(law, 1000, 1, { to: checkDay });
  const model = await fit(exportOn(lastDay, cases), { ...exported, ...quick, ...options });
  return { cases, model: loadModel(JSON.stringify(model)), later: exportOn(checkDay, cases) };
}
const worse = await watched({ onDay: (day) => (day > lastDay ? 4 : 1) });
const steady = await watched(laws.steady);

test("on the next export, only what happened since is judged", async () => {
  const { cases, model, later } = worse;
  const evaluation = await evaluate(model, later, { ...checking, by: ["plan"] });
  const { verdict, since } = evaluation;
  expect(verdict).toBe("failed");
  expect(codesOf(evaluation)).toContain("judged-since");
  const running = cases.filter(({ day, left }) => day <= lastDay && left > lastDay);
  const bounds = model.lowerBound(exportOn(lastDay, running), { survived: exported.studyEnd });
  expect(since).toMatchObject({
    date: exported.studyEnd,
    newCases: { rows: cases.filter(({ day }) => day > lastDay).length },
    running: { rows: running.length },
    forecast: { within: 184, seen: running.filter(({ left }) => left <= checkDay).length },
  });
  expectClose(
    since.running.estimate,
    mean(running.map(({ day, left }, i) => Number(left - day >= bounds[i]))),
    0.01,
  );
  const { totals } = model.forecast(exportOn(lastDay, cases), {
    within: [184],
    asOf: exported.studyEnd,
    by: "plan",
  });
  expect([since, ...since.groups].map(({ forecast }) => forecast.expected)).toEqual(
    totals.map(({ expected }) => expected),
  );
  expect(since.groups[0].forecast.seen + since.groups[1].forecast.seen).toBe(since.forecast.seen);
  expect(await evaluationReport(evaluation)).toContain("the model has failed");
  expect(
    (await evaluate(model, later, { ...checking, by: ["plan"], since: exported.studyEnd })).since,
  ).toEqual(since);
  expect((await evaluate(steady.model, steady.later, checking)).verdict).toBe("held");
});

test.each([
  ["a few corrections", (rows) => rows.slice(10).map((row, i) => (i % 30 ? row : { ...row, left: "" }))],
  [
    "a feature that was overwritten",
    (rows) => rows.map((row) => ({ ...row, x: row.x + 0.01 })).filter((_, i) => i % 5),
  ],
  ["one plan only", (rows) => rows.filter(({ plan }) => plan === "a")],
  [
    "those who had left taken out",
    (rows) => rows.filter(({ left }) => left === "" || left > exported.studyEnd),
  ],
  ["as many other cases", (rows) => [...rows, ...exportOn(checkDay, subscribers(laws.steady, 900, 7))]],
])("the next export is known after %s", async (_, change) =>
  expect((await evaluate(worse.model, change(worse.later), checking)).since.date).toBe(exported.studyEnd),
);

test("other cases are scored whole, from the same period or a longer one", async () => {
  const others = subscribers(laws.steady, 600, 2);
  for (const day of [lastDay, checkDay]) {
    const evaluation = await evaluate(steady.model, exportOn(day, others), {
      ...checking,
      studyEnd: dayText(day),
    });
    expect(evaluation).toMatchObject({ verdict: "held", rows: 600 });
    expect(evaluation.since).toBeUndefined();
  }
});

test("the fit's own rows never show that the promise held, among others or without dates", async () => {
  const rows = subscribers(laws.steady, 900, 3).map(({ row: { plan, x }, day, left }) => ({
    plan,
    x,
    days: Math.min(left, lastDay) - day,
    gone: Number(left <= lastDay),
  }));
  const model = await fit(rows.slice(0, 500), { time: "days", event: "gone", ...quick });
  const whole = await evaluate(model, rows, { censoring: kaplanMeier() });
  expect(whole.verdict).toBe("undecided");
  expect(codesOf(whole)).toContain("not-held-out");
  expect(codesOf(await evaluate(model, rows.slice(500), { censoring: kaplanMeier() }))).not.toContain(
    "not-held-out",
  );
  await expectError(() => evaluate(model, rows, { since: 3 }), "bad-option", "dates");
});

test("a date within the fit's own time flatters it, and one outside the file is refused", async () => {
  const early = await evaluate(steady.model, steady.later, { ...checking, since: dayText(1000) });
  expect(early.verdict).toBe("undecided");
  expect(codesOf(early)).toContain("not-held-out");
  for (const since of [dayText(-9), dayText(checkDay)])
    await expectError(
      () => evaluate(steady.model, steady.later, { ...checking, since }),
      "bad-option",
      "`since`",
    );
});

test("a group that failed alone is named", async () => {
  const { cases, model } = steady;
  const rows = exportOn(checkDay, cases).map((row, i) => ({ ...row, site: i % 20 ? "usual" : "closed" }));
  const closed = rows.map((row) =>
    row.site === "closed" && row.left === "" && row.joined < exported.studyEnd
      ? { ...row, left: dayText(checkDay) }
      : row,
  );
  const { verdict, reasons } = await evaluate(model, closed, { ...checking, by: ["site"] });
  expect(verdict).toBe("failed");
  expect(reasons).toEqual([expect.stringContaining("site: closed")]);
});

test("nothing held where the bracket lies below the promise, the bounds are 0, or a feature is unread", async () => {
  const check = { rows: 500, estimate: 0.92, interval: [0.89, 0.94], bracket: [0.5, 0.95] };
  expect(showsPromise(check, [check], 0.1)).toBe(true);
  expect(showsPromise({ ...check, bracket: [0.5, 0.89] }, [check], 0.1)).toBe(false);

  const others = exportOn(lastDay, subscribers(laws.steady, 600, 2));
  const options = { studyEnd: exported.studyEnd, censoring: kaplanMeier() };
  const tiny = await fit(exportOn(lastDay, subscribers(laws.steady, 20, 4)), { ...exported, ...quick });
  expect(await evaluate(tiny, others, options)).toMatchObject({
    verdict: "undecided",
    reasons: [expect.stringContaining("bound of 0")],
  });
  const blank = await evaluate(
    steady.model,
    others.map((row) => ({ ...row, x: "" })),
    options,
  );
  expect(blank.verdict).not.toBe("held");
  expect(blank.reasons.at(-1)).toContain('"x" could be read in hardly any row');
});

test("a back-test skips a cut that is too early, passes on its fits' warnings, and says when it has too few", async () => {
  const rows = exportOn(lastDay, subscribers(laws.steady, 60, 1));
  const cuts = [dayText(60), dayText(1400)];
  const result = await backtest(rows, { ...exported, ...quick, cuts });
  expect(result.cuts.map(({ date }) => date)).toEqual([cuts[1]]);
  expect(result.warnings[0]).toMatchObject({
    code: "cut-skipped",
    message: expect.stringContaining(cuts[0]),
  });
  expect(result.verdict).toBe("undecided");
  const { estimate, bracket } = result.cuts[0].running;
  expect(estimate).toBeGreaterThanOrEqual(bracket[0]);
  expect(estimate).toBeLessThanOrEqual(bracket[1]);
  expect((await backtest(rows, { ...exported, ...quick, cuts: [cuts[0]] })).verdict).toBe("undecided");

  const purged = subscribers(laws["early leavers deleted"], 900, 1).map(({ row }) => row);
  const { doubts } = await backtest(purged, { ...exported, ...quick, cuts: [dayText(1200)] });
  expect(doubts).toMatchObject([
    { code: "missing-early-events", message: expect.stringContaining(dayText(1200)) },
  ]);
});

test("new cases that met a renewal day are due less, and fail only if they fall below that", async () => {
  const renewal = laws["a renewal day"];
  const verdictIf = async (ofCohort) => {
    const law = { ...renewal, ofCohort: (day) => (day > lastDay ? ofCohort : 1) };
    const old = subscribers(law, 1000, 1);
    const model = await fit(exportOn(lastDay, old), { ...exported, ...quick });
    const fresh = subscribers(law, 1500, 2, { from: lastDay + 1, to: lastDay + 15 });
    return evaluate(model, exportOn(lastDay + 60, [...old, ...fresh]), {
      ...checking,
      studyEnd: dayText(lastDay + 60),
    });
  };
  const { verdict, since } = await verdictIf(1);
  expect(since.newCases.bracket[1]).toBeLessThan(0.87);
  expect(verdict).toBe("undecided");
  expect((await verdictIf(4)).verdict).toBe("failed");
});

test("the fit's own rows are known among many twins, and another such sample is not taken for them", async () => {
  const monthly = (seed, day) =>
    subscribers(laws.steady, 2000, seed).map((one) => ({
      months: Math.ceil((Math.min(one.left, day) - one.day + 1) / 30),
      gone: Number(one.left <= day),
      plan: one.row.plan,
    }));
  const model = await fit(monthly(1, lastDay), { time: "months", event: "gone", ...quick });
  const codesOn = async (rows) => codesOf(await evaluate(model, rows, { censoring: kaplanMeier() }));
  expect(await codesOn(monthly(1, lastDay + 30))).toContain("not-held-out");
  expect(await codesOn(monthly(2, lastDay))).not.toContain("not-held-out");
});

test("an export that is only a week later is judged by that week", async () => {
  const seenOn = (day) =>
    exportOn(day, worse.cases).map(({ left, ...row }) => ({
      ...row,
      until: left || dayText(day),
      gone: Number(left !== ""),
    }));
  const model = await fit(seenOn(lastDay), { start: "joined", end: "until", event: "gone", ...quick });
  const { since } = await evaluate(model, seenOn(lastDay + 7), { censoring: kaplanMeier() });
  expect(since).toMatchObject({ date: dayText(lastDay), forecast: { within: 7 } });
});

test("a feature that is blank in every row is never said to have held, though the fit had a few gaps", async () => {
  const rows = exportOn(lastDay, steady.cases).map((row, i) => ({ ...row, z: i % 30 ? i % 7 : "" }));
  const model = await fit(rows, { ...exported, ...quick });
  const { verdict, reasons } = await evaluate(
    model,
    steady.later.map((row) => ({ ...row, z: "" })),
    checking,
  );
  expect(verdict).not.toBe("held");
  expect(reasons.at(-1)).toContain('"z" could be read in hardly any row');
});
