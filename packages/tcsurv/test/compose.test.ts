import { createRandom } from "@tcsurv/core/numerics";
import {
  compare,
  comparisonReport,
  cox,
  describeData,
  fit,
  forest,
  kaplanMeier,
  loadModel,
  lognormal,
  marginalScreener,
  screened,
  superLearner,
  toSurvivalData,
  weibull,
} from "tcsurv";
import { loadModel as loadToPredict } from "tcsurv/predict";
import { expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";

/** Log hazard ratios of 1 for `x` and 0.7 for the site Oslo. The frail are censored sooner. */
function cases(rows, seed, censoring = 0.3) {
  const random = createRandom(seed);
  return Array.from({ length: rows }, (_, i) => {
    const noise = random.uniform();
    const x = 3 * random.uniform();
    const site = i % 3 ? "Bergen" : "Oslo";
    const life = -Math.log(random.uniform()) / Math.exp(x + 0.7 * (site === "Oslo"));
    const end = -Math.log(random.uniform()) / (censoring * Math.exp(x));
    return { noise, x, site, t: Math.min(life, end), e: Number(life < end) };
  });
}
const outcome = { time: "t", event: "e" };
const rows = cases(600, 1);

test("coefficients are named, are Cox's own, and outlive a save", async () => {
  const model = await fit(rows, { ...outcome, survival: cox(), censoring: kaplanMeier() });
  const { hazardRatios } = await describeData(rows, outcome);
  const found = loadModel(JSON.stringify(model)).coefficients();
  expect(found).toMatchObject([
    { column: "noise" },
    { learner: "cox", column: "x", scale: "logHazardRatio" },
    { column: "site", level: "Oslo", reference: "Bergen" },
  ]);
  expectClose(
    found.map(({ estimate }) => Math.exp(estimate)),
    hazardRatios.map(({ estimate }) => estimate),
    1e-6,
  );
  expectClose(
    found.map(({ estimate, standardError }) => Math.exp(estimate + 1.959964 * standardError)),
    hazardRatios.map(({ upper }) => upper),
    1e-6,
  );
});

test("coefficients keep their columns behind a screener, say their scale, and give no error that would mislead", async () => {
  const of = async (survival, more = {}) =>
    (await fit(rows, { ...outcome, survival, censoring: kaplanMeier(), ...more })).coefficients();
  const kept = await of(screened(weibull(), marginalScreener({ threshold: 1e-6 })));
  expect(kept[0]).toMatchObject({ column: "x", scale: "logTimeRatio" });
  expectClose(kept[0].estimate, -1, 0.15);
  expect((await of(cox(), { weights: "noise" })).flatMap(Object.keys)).not.toContain("standardError");
  expect(await of(forest({ trees: 5 }))).toEqual([]);
});

test("fit takes Westling's loss, as the super learner does", async () => {
  const library = {
    survival: [kaplanMeier(), cox(), lognormal()],
    censoring: [kaplanMeier(), cox()],
    folds: rows.map((_, i) => i % 3),
  };
  const weightsOf = ({ survival }) => survival.learners.map(({ weight }) => weight);
  const direct = weightsOf(
    await superLearner(toSurvivalData(rows, outcome).data, { ...library, loss: "westling" }),
  );
  expectClose(
    weightsOf((await fit(rows, { ...outcome, ...library, loss: "westling" })).summary),
    direct,
    1e-6,
  );
  expect(weightsOf((await fit(rows, { ...outcome, ...library })).summary)).not.toEqual(direct);
});

test("candidates share their folds and their censoring weights, whatever their order", async () => {
  const right = { survival: cox(), censoring: cox() };
  const candidates = {
    right,
    wrongG: { ...right, censoring: kaplanMeier() },
    wrongS: { ...right, survival: kaplanMeier() },
  };
  const result = await compare(rows, { ...outcome, candidates });
  const [first, wrongG, wrongS] = result.candidates;
  expect(result.candidates.map(({ name }) => name)).toEqual(["right", "wrongG", "wrongS"]);
  expect(wrongG.brier).toEqual(first.brier);
  expect(wrongG.concordance).toEqual(first.concordance);
  expect(first.brier.difference).toBe(0);
  expect(first.brier.standardError).toBe(0);
  expect(wrongS.brier.difference).toBeGreaterThan(4 * wrongS.brier.standardError);
  expect(wrongG.censoringRisk).toBeGreaterThan(first.censoringRisk);

  const { summary } = await fit(rows, { ...outcome, ...right });
  expect(first.coverage).toEqual(summary.coverage.estimate);
  expect(first.medianBound).toEqual(summary.bounds.percentiles[50]);
  expectClose(first.concordance.estimate, summary.scores.model.harrell);
  expectClose(first.brier.estimate, summary.scores.model.integratedBrier, 0.002);

  const reversed = await compare(rows, { ...outcome, candidates: { wrongS: candidates.wrongS, right } });
  expectClose(
    [-reversed.candidates[1].brier.difference, reversed.candidates[1].brier.standardError],
    [wrongS.brier.difference, wrongS.brier.standardError],
  );
  expect(await comparisonReport(reversed)).toContain("right&#34; has clearly better curves");
});

test("a difference's standard error is its spread over data sets", async () => {
  const candidates = {
    both: { survival: cox() },
    one: { survival: screened(cox(), { name: "site", select: () => [2] }) },
  };
  const pairs = [];
  for (let seed = 1; seed <= 30; seed++)
    pairs.push(
      (await compare(cases(200, seed, 1e-9), { ...outcome, censoring: kaplanMeier(), folds: 3, candidates }))
        .candidates[1],
    );
  for (const score of ["brier", "concordance"]) {
    const meanOf = (of) => pairs.reduce((total, pair) => total + of(pair[score]), 0) / pairs.length;
    const centre = meanOf(({ difference }) => difference);
    expectClose(
      meanOf(({ standardError }) => standardError) /
        Math.sqrt(meanOf(({ difference }) => (difference - centre) ** 2)),
      1,
      0.35,
    );
  }
});

test.each([
  [{}, "`candidates` must name"],
  [{ candidates: { mine: { alpha: 0.2 } } }, "alpha"],
  [{ candidates: { mine: {} }, calibrationShare: 0.5 }, "cross-fitting"],
])("compare refuses %j", (options, words) =>
  expectError(() => compare(rows, { ...outcome, ...options }), "bad-option", words),
);

test("tcsurv/predict gives what the whole package does", async () => {
  const model = await fit(rows, {
    ...outcome,
    survival: [cox(), forest({ trees: 5 })],
    censoring: cox(),
    groups: "site",
  });
  const options = { survived: 0.05, times: [0.1] };
  expect(loadToPredict(JSON.stringify(model)).predict(rows, options)).toEqual(model.predict(rows, options));
});
