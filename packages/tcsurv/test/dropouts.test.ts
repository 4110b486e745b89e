import {
  cox,
  evaluate,
  featureMatrix,
  fit,
  fitReport,
  kaplanMeier,
  loadModel,
  summaryText,
  update,
} from "tcsurv";
import { expect, test } from "vitest";
import { coverageWithDropouts, dropoutLaws, patientsWhoDropOut } from "../../../bench/dropout-laws.js";
import { mean } from "../../../test/support/data.ts";
import { codesOf, expectClose } from "../../../test/support/expect.ts";

const learners = { survival: cox(), censoring: kaplanMeier(), threads: 1 };
const law = dropoutLaws["a short study"];
const { rows, outcome } = patientsWhoDropOut(law, 4000, 1);
const future = [-0.8, -0.4, 0, 0.4, 0.8].map((x) => ({ x }));
const trueCoverage = (model, ratio) =>
  mean(
    Array.from(model.lowerBound(future), (bound, i) => coverageWithDropouts(law, future[i].x, bound, ratio)),
  );
const model = await fit(rows, { ...outcome, ...learners });
const wary = await fit(rows, { ...outcome, ...learners, dropoutHazard: 4 });

test("the loss that is printed is the true one, though the study's end censors many rows too", () => {
  const { coverage, isAssumed } = model.summary.dropouts;
  const losses = coverage.map(({ estimate }) => coverage[0].estimate - estimate);
  expectClose(
    losses,
    [1, 2, 4].map((ratio) => trueCoverage(model, 1) - trueCoverage(model, ratio)),
    0.005,
  );
  expect(isAssumed).toBe(false);
});

test("the terminal's advice mends the promise, whose wording then says so, also after an update", async () => {
  expect(summaryText(model.summary)).toMatch(/with four times, 8\d.*give `dropoutHazard`/s);
  expect(trueCoverage(model, 4)).toBeLessThan(0.89);
  expectClose(trueCoverage(wary, 4), 0.915, 0.015);
  const updated = await update(
    loadModel(JSON.stringify(wary)),
    patientsWhoDropOut(law, 400, 2).rows,
    learners,
  );
  for (const { summary } of [wary, updated])
    expect(summaryText(summary)).toContain("even if those who drop out have 4 times the hazard");
  expect(await fitReport(wary.summary, [])).toContain("Coverage if dropouts fare worse");
});

test("an evaluation says that it cannot see how dropouts fared", async () => {
  const later = patientsWhoDropOut(law, 300, 3).rows;
  expect(codesOf(await evaluate(wary, later, { censoring: kaplanMeier() }))).toContain("dropouts-alike");
});

test("where nobody drops out the terminal is silent, unless the file cannot show that", async () => {
  const stayers = patientsWhoDropOut({ ...law, leaving: () => 1e-9 }, 4000, 1).rows;
  const { summary } = await fit(stayers, { ...outcome, ...learners });
  expect(summary.dropouts.worst).toBe(summary.dropouts.coverage[0].estimate);
  expect(summaryText(summary)).not.toContain("drop");
  const undated = stayers.map(({ x, joined, ended, died }) => ({ x, time: ended - joined, died }));
  const blind = await fit(undated, { time: "time", event: "died", ...learners });
  expect(summaryText(blind.summary)).toContain("every censored case counts as a dropout");
});

test("a horizon, which censors all alike, does not hide from the censoring curve who drops out before it", async () => {
  const frail = patientsWhoDropOut({ leaving: (x) => 0.4 * Math.exp(1.2 * x), years: 1e4 }, 3000, 1);
  const { curves } = await fit(frail.rows, { ...frail.outcome, ...learners, censoring: cox(), horizon: 1 });
  const features = featureMatrix([[-1], [1]]);
  expectClose(
    curves.censoring.survival(features, [0.9]),
    [-1, 1].map((x) => Math.exp(-0.36 * Math.exp(1.2 * x))),
    0.06,
  );
});
