import { createRandom } from "@tcsurv/core/numerics";
import { cox, evaluate, fit, kaplanMeier, loadModel, modelFrom, summaryText, update } from "tcsurv";
import { expect, test } from "vitest";
import { mean } from "../../../test/support/data.ts";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";

const rateOf = (x) => 0.05 * Math.exp(x);
/** With curves that see only `share` of the true hazard. */
function rowsOf(count, seed, { share = 1, times = [1, 2, 5, 10, 20] } = {}) {
  const { uniform, normal } = createRandom(seed);
  return Array.from({ length: count }, () => {
    const x = 0.7 * normal();
    const life = -Math.log(uniform()) / rateOf(x);
    const watched = 40 * uniform();
    const curve = times.map((time) => [`survival_${time}`, Math.exp(-share * rateOf(x) * time)]);
    return { x, time: Math.min(life, watched), event: Number(life <= watched), ...Object.fromEntries(curve) };
  });
}
const options = {
  time: "time",
  event: "event",
  curves: "survival_",
  censoring: [kaplanMeier(), cox()],
  threads: 1,
};
const hopeful = { share: 0.3 };
const rows = rowsOf(1500, 1, hopeful);
const future = rowsOf(400, 2, hopeful);
const model = await fit(rows, options);
const coverageOf = (bounds) => mean(future.map(({ x }, i) => Math.exp(-rateOf(x) * bounds[i])));

test("curves that are too hopeful give bounds that hold, and the wording says on what condition", () => {
  expectClose(coverageOf(model.lowerBound(future)), 0.915, 0.015);
  expect(doubtsOf(model)).toEqual([]);
  expect(summaryText(model.summary)).toContain(
    "If the model that gave the curves never saw these rows, then with 95%",
  );
  expect(model.toJSON().state.requires).toContain("curves");
});

test("between the given times the hazard is constant", () => {
  const times = [0, 0.5, 3, 5, 17];
  expectClose(
    model.survival([future[0]], times),
    times.map((time) => Math.exp(-0.3 * rateOf(future[0].x) * time)),
  );
});

test("a later table needs only the curves, and is told what it lacks", async () => {
  const bare = future.map(({ x, ...row }) => row);
  const opened = loadModel(JSON.stringify(model));
  expect(opened.lowerBound(bare)).toEqual(model.lowerBound(future));
  expect(opened.predict(bare)[0].notes).toEqual([expect.stringContaining("there is no x")]);
  const evaluation = await evaluate(opened, bare, { censoring: kaplanMeier() });
  expect(codesOf(evaluation)).toContain("column-absent");
  expect(evaluation.importance).toEqual([]);
  expect(opened.forecast(bare, { within: [1] }).running).toBeGreaterThan(0);
  await expectError(
    () => opened.lowerBound(bare.map(({ survival_5, ...row }) => row)),
    "missing-column",
    "survival_5",
  );
});

test("a forecast corrects the curves by what was seen", () => {
  const running = future.filter(({ event, time }) => !event && time < 15);
  const due = running.reduce((total, { x }) => total - Math.expm1(-4 * rateOf(x)), 0);
  expectClose(model.forecast(running, { within: [4] }).totals[0].expected / due, 1, 0.15);
});

test("no bound passes the last given time", async () => {
  const short = rowsOf(600, 3, { times: [0.5, 2] });
  const predictions = (await fit(short, options)).predict(short);
  expect(Math.max(...predictions.map(({ lowerBound }) => lowerBound))).toBe(2);
  expect(predictions.map(({ limitedBy }) => limitedBy)).toContain("follow-up");
});

test.each([
  ["rises", { survival_5: 0.9999 }],
  ["is above 1", { survival_1: 93 }],
  ["is below 0", { survival_20: -0.1 }],
  ["has a gap", { survival_2: "" }],
])("a curve that %s is refused by its row, at the fit and later", async (_, fault) => {
  const faulty = rows.map((row, i) => (i === 6 ? { ...row, ...fault } : row));
  for (const work of [() => fit(faulty, options), () => model.predict(faulty)])
    await expectError(work, "bad-value", Object.keys(fault)[0], "row 7");
});

test("an update calibrates the same curves again, and threads change nothing", async () => {
  const updated = await update(model, rowsOf(600, 4, hopeful), { censoring: options.censoring });
  expect(updated.summary).toMatchObject({ curves: model.summary.curves, update: { kept: 1 } });
  const threaded = await fit(rows, { ...options, threads: 2 });
  expect(threaded.lowerBound(future)).toEqual(model.lowerBound(future));
  expect(codesOf(threaded)).toEqual(codesOf(model));
});

test("an evaluation stops where the curves do", async () => {
  const right = (seed) => rowsOf(800, seed, { times: [1, 2, 4] });
  const short = await fit(right(5), options);
  const evaluation = await evaluate(short, right(6), { at: 10, censoring: kaplanMeier() });
  expect(evaluation.model.dCalibration.pValue).toBeGreaterThan(0.05);
  expect(codesOf(evaluation)).toContain("beyond-follow-up");
  expect(evaluation.validation.observedOverExpected.estimate).toBeNull();
  expect(evaluation.validation.notes).toEqual([expect.stringContaining("the given curves end at 4")]);
  expect(codesOf(await evaluate(short, right(5), { censoring: kaplanMeier() }))).toContain("not-held-out");
});

/** As `predict` writes them: given that each row has lasted until its `from`. */
const givenLasting = (row, from) => ({
  ...row,
  ...Object.fromEntries(
    [1, 2, 5, 10, 20].map((time) => [
      `survival_${time}`,
      Math.exp(-rateOf(row.x) * Math.max(0, time - from)),
    ]),
  ),
});
const entering = (count, seed) =>
  rowsOf(count, seed)
    .map((row, i) => ({ ...row, entry: (i % 150) / 10 }))
    .filter(({ time, entry }) => time > entry);

test.each([
  ["the start", (row) => row],
  ["each row's entry", (row) => givenLasting(row, row.entry)],
])("with entry, curves may count from %s", async (_, written) => {
  const fitted = await fit(entering(600, 7).map(written), { ...options, entry: "entry" });
  const opened = loadModel(JSON.stringify(fitted));
  expect(doubtsOf(opened)).toEqual([]);
  for (const entry of [0.5, 4, 9])
    expectClose(
      opened.survival([written({ ...future[0], ...givenLasting(future[0], 0), entry })], [10, 15]),
      [10, 15].map((time) => Math.exp(-rateOf(future[0].x) * (time - entry))),
      1e-6,
    );
});

test("with entry, a risk is validated only in the rows whose curves reach it", async () => {
  const fitted = await fit(entering(600, 7), { ...options, entry: "entry" });
  const held = entering(3000, 8);
  const { validation } = await evaluate(fitted, held, { at: 12, censoring: kaplanMeier() });
  expect(validation.rows).toBe(held.filter(({ entry }) => entry <= 8).length);
  expect(validation.notes[0]).toContain("entered after 8, since the given curves end at 20");
  expectClose(validation.observedOverExpected.estimate, 1, 0.06);
});

test("curves that are given each row's own time draw a doubt", async () => {
  const knowing = rowsOf(400, 9).map((row) => givenLasting(row, row.time));
  expect(codesOf((await fit(knowing, options)).summary)).toContain("leak");
});

test("what cannot work is refused by name", async () => {
  await expectError(() => fit(rows, { ...options, curves: "risk_" }), "missing-column", '"risk_"');
  await expectError(() => fit(rows, { ...options, survival: cox() }), "bad-option", "`survival`");
  await expectError(() => model.explain(future), "bad-option", "outside model");
});

test("a model that answers later, or has no bounds, is pointed to given curves", async () => {
  const remote = { name: "remote", fit: () => ({ survival: async () => new Float64Array(1) }) };
  const plain = { ...options, curves: undefined, features: ["x"] };
  await expectError(
    () => fit(rows, { ...plain, survival: remote }),
    "learner-failed",
    "returned a promise",
    "`curves",
  );
  await expectError(
    () =>
      evaluate(
        modelFrom(() => 1),
        rows,
      ),
    "bad-model",
    "`curves",
  );
});
