import { lognormal } from "@tcsurv/aft";
import { kaplanMeier } from "@tcsurv/core";
import { drawSample, setting, simulate } from "@tcsurv/studies";
import { expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";

const quick = { methods: ["crossFit"], survival: lognormal(), censoring: kaplanMeier() };

test.each([
  { setting: "renewals", survived: [0, 30, 60] },
  { setting: "delayed-entry", survived: [0, 2] },
  { setting: "drifting" },
  { setting: "competing", survived: [0, 2] },
  { setting: "uncensored", interval: true },
  { setting: "wide-group" },
])("in $setting the true chance of coverage is what is counted, and keeps the promise", async (study) => {
  const { cells } = await simulate({ ...quick, ...study, n: 600, reps: 4, testRows: 4000 });
  for (const { trueCoverage, testCoverage, boundRatio } of cells) {
    expectClose(testCoverage, trueCoverage, 0.015);
    expectClose(trueCoverage, 0.935, 0.035);
    expect(boundRatio).toBeGreaterThan(0.25);
  }
});

test("what cannot be studied is refused", async () => {
  await expectError(
    () => simulate({ setting: "competing", methods: ["dftFixed"], reps: 1 }),
    "bad-option",
    "`methods`",
  );
  await expectError(
    () => simulate({ setting: "drifting", survived: [1], reps: 1 }),
    "bad-option",
    "`survived`",
  );
  await expectError(() => drawSample(setting("delayed-entry"), 10, 1), "bad-option", "simulate()");
});
