import { cox, fit, kaplanMeier } from "tcsurv";
import { expect, test } from "vitest";
import { exported, laws, subscribers } from "../../../bench/calendar-laws.js";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };

test("a steady hazard is seldom doubted, with ageing and delayed entry too", async () => {
  const alarms = [];
  for (const name of ["steady", "early leavers", "wearing out, watched from one date"]) {
    for (let seed = 1; seed <= 30; seed++) {
      const rows = subscribers(laws[name], 700, seed).map(({ row }) => row);
      alarms.push(...(await fit(rows, { ...exported, ...laws[name].options, ...quick })).summary.doubts);
    }
  }
  // A rate of 2% gives more in one run of a hundred.
  expect(alarms.length).toBeLessThanOrEqual(5);
});
