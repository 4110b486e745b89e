import { readFileSync } from "node:fs";
import { cox, describeData, fit, kaplanMeier, loglogistic, lognormal, readTable, weibull } from "tcsurv";
import { expect, test } from "vitest";
import { expectClose } from "./support/expect.ts";

const peers = JSON.parse(readFileSync("test/reference/from-python.json", "utf8"));
const rows = [...(await readTable("test/fixtures/veteran.csv"))];
const columns = { time: "time", event: "event", features: ["trt", "karno", "age"] };
const fitted = (survival, more = {}, some = rows) =>
  fit(some, { ...columns, survival, censoring: kaplanMeier(), ...more });
const estimatesOf = (model) => model.coefficients().map(({ estimate }) => estimate);

test("the curve and the log-rank test are those of lifelines and scikit-survival", async () => {
  const { overall, logRank } = await describeData(rows, { ...columns, by: "trt", times: [100] });
  expectClose(
    [overall.survival[0].estimate, logRank.statistic, logRank.statistic],
    [peers.kaplanMeier, ...peers.logRank],
    1e-8,
  );
});

test("so is Cox, with each one's ties, and with entry", async () => {
  const breslow = await fitted(cox({ ties: "breslow" }));
  expectClose(
    [...estimatesOf(breslow), ...breslow.survival([rows[0]], [100])],
    [...peers.breslow, peers.survival],
    1e-6,
  );
  expectClose(estimatesOf(await fitted(cox())), peers.efron, 1e-6);
  const late = rows.map((row, i) => ({ ...row, entry: (row.time * (i % 4)) / 5 }));
  expectClose(estimatesOf(await fitted(cox(), { entry: "entry" }, late)), peers.entry, 1e-4);
});

test.each(Object.entries({ weibull, lognormal, loglogistic }))("and so is %s", async (family, learner) => {
  const model = await fitted(learner());
  expectClose(estimatesOf(model), peers[family], 1e-4);
  expect(model.coefficients()[0].scale).toBe("logTimeRatio");
});
