import { brierScores, timeDependentAuc } from "@tcsurv/metrics";
import { drawSample, exponentialLaw, lognormalLaw, setting } from "@tcsurv/studies";
import { cox, evaluate, fit, kaplanMeier, lognormal, modelFrom } from "tcsurv";
import { expect, test } from "vitest";
import { mean, rowsOf } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const rows = patients(600);
const model = await fit(rows, { time: "days", event: "died" });

test("the bounds hold on new rows, and evaluate says so", async () => {
  const fresh = patients(4000, 2);
  const evaluation = await evaluate(model, fresh);
  const bounds = model.lowerBound(fresh);
  expectClose(
    evaluation.coverage.bracket[0],
    mean(fresh.map(({ days }, row) => Number(days >= bounds[row]))),
  );
  expect(evaluation.coverage.estimate).toBeGreaterThan(0.9);
  expect(evaluation.coverage.estimate).toBeLessThan(0.97);
  expect(evaluation.model.integratedBrier).toBeLessThan(0.7 * evaluation.kaplanMeier.integratedBrier);
  expect(evaluation.kaplanMeier.harrell).toBe(0.5);
  expect(evaluation.importance.at(-1).column).toBe("dose");
  expect(evaluation.subgroups.filter(({ column }) => column === "site").map(({ level }) => level)).toEqual([
    "oslo",
    "são paulo",
    "zürich",
  ]);
});

test("evaluate warns of a broken promise, and of the fit's own rows", async () => {
  expect(
    codesOf(
      await evaluate(
        model,
        patients(600, 2).map((row) => ({ ...row, days: row.days / 3 })),
      ),
    ),
  ).toContain("low-coverage");
  expect(codesOf(await evaluate(model, rows))).toContain("not-held-out");
});

const world = (shift, rate) => ({
  name: "world",
  features: 1,
  event: ([w]) => lognormalLaw(1 + w / 2 - shift, 0.7),
  censoring: () => exponentialLaw(rate),
});
const columns = { time: "time", event: "event" };
const right = { ...columns, survival: lognormal(), censoring: cox() };
const before = await fit(rowsOf(drawSample(world(0, 0.02), 3000, 1).data), right);

test("when new rows both fail sooner and are censored sooner, the estimate follows the truth", async () => {
  const { data, eventTime } = drawSample(world(0.35, 0.4), 8000, 2);
  const truth = mean(before.lowerBound(rowsOf(data)).map((bound, row) => eventTime[row] >= bound));
  const evaluation = await evaluate(before, rowsOf(data));
  expect(truth).toBeLessThan(0.82);
  expectClose(evaluation.coverage.estimate, truth, 0.025);
  expect(codesOf(evaluation)).toEqual(expect.arrayContaining(["low-coverage", "follow-up-drift"]));
  expect(codesOf(evaluation)).not.toContain("feature-drift");
});

test("rows like the fit's draw no word of drift, and shifted features are named", async () => {
  for (const [size, seed] of [
    [40, 3],
    [300, 4],
    [3000, 5],
  ])
    expect(
      codesOf(await evaluate(model, patients(size, seed))).filter((code) => /drift|short/.test(code)),
    ).toEqual([]);
  const { warnings } = await evaluate(
    model,
    patients(1500, 3).filter(({ age }) => age > 52),
  );
  expect(warnings.find(({ code }) => code === "feature-drift").message).toContain('in "age".');
});

test("follow-up that ends before the bounds is said to be no evidence", async () => {
  const cut = rowsOf(drawSample(world(0, 0.02), 1000, 2).data).map((row) =>
    row.time > 2 ? { ...row, time: 2, event: 0 } : row,
  );
  expect(codesOf(await evaluate(before, cut))).toContain("short-follow-up");
});

test("when censoring depends on the features, the Brier score and the AUC are still those of the true times", async () => {
  const selective = {
    ...setting("selective-dropout"),
    censoring: ([w]) => exponentialLaw(0.6 * Math.exp(-w)),
  };
  const fitted = await fit(rowsOf(drawSample(selective, 1000, 1).data), right);
  const { data, eventTime } = drawSample(selective, 8000, 2);
  const [ours, usual] = await Promise.all(
    ["fitted", "kaplanMeier"].map((censoringWeights) =>
      evaluate(fitted, rowsOf(data), { censoringWeights, at: 2 }),
    ),
  );
  const complete = { ...data, time: eventTime, event: data.event.map(() => 1) };
  const gap = ({ model: { brier }, times }) =>
    Math.max(
      ...brierScores(complete, fitted.curves.survival, times).map((truth, j) => Math.abs(brier[j] - truth)),
    );
  expect(gap(ours)).toBeLessThan(0.004);
  expect(gap(usual)).toBeGreaterThan(0.01);
  expectClose(usual.model.brier, brierScores(data, fitted.curves.survival, usual.times));
  expectClose(
    ours.model.auc,
    timeDependentAuc(
      complete,
      data.features.values.map((w) => -w),
      2,
    ),
    0.004,
  );
});

test("the interval widens for copies in clusters exactly as calibration's does, and a count is so many rows", async () => {
  const fresh = rowsOf(drawSample(world(0, 0.02), 200, 2).data).map((row, family) => ({
    ...row,
    family,
    n: 4,
  }));
  const copies = fresh.flatMap((row) => [row, row, row, row]).map(({ n, ...row }) => row);
  const width = async (some, options) => {
    const [low, high] = (await evaluate(before, some, { ...options, censoring: kaplanMeier() })).coverage
      .interval;
    return high - low;
  };
  expectClose((await width(copies, { cluster: "family" })) / (await width(fresh)), 1, 0.05);
  expectClose((await width(fresh, { count: "n" })) / (await width(fresh)), 0.5, 0.05);
});

test("each row's survival curve is computed once", async () => {
  let computed = 0;
  const curve = modelFrom((_, time) => Math.exp(-time / 1000));
  const survival = {
    name: "counting",
    fit: () => ({
      survival(features, times) {
        computed += features.rows;
        return curve.survival(features, times);
      },
    }),
  };
  const fitted = await fit(rows, { time: "days", event: "died", features: [], survival, censoring: cox() });
  // The summary is worked out when it is first read, and asks for curves of its own.
  expect(fitted.summary.rows).toBe(rows.length);
  computed = 0;
  await evaluate(fitted, patients(500, 2));
  expect(computed).toBe(500);
});

test("rows in another unit of time are refused", async () => {
  const inUnit = (unit) => rows.map((row) => ({ ...row, days: `${row.days} ${unit}` }));
  const fitted = await fit(inUnit("days"), { ...right, time: "days", event: "died" });
  await expectError(() => evaluate(fitted, inUnit("weeks")), "bad-value", "in weeks");
});
