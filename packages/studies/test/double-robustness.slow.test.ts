import { lognormal } from "@tcsurv/aft";
import { kaplanMeier } from "@tcsurv/core";
import { cox } from "@tcsurv/cox";
import { simulate } from "@tcsurv/studies";
import { expect, test } from "vitest";

test("the conditional promise holds with a wrong S, where the plug-in estimate breaks it", async () => {
  const { cells } = await simulate({
    setting: "selective-dropout",
    n: 400,
    reps: 200,
    testRows: 200,
    survival: kaplanMeier(),
    censoring: cox(),
    methods: ["tcsurv", "plugIn"],
  });
  expect(cells[0].share).toBeGreaterThanOrEqual(0.925);
  expect(cells[0].trueCoverage).toBeLessThan(0.96);
  expect(cells[1].share).toBeLessThan(0.3);
});

test("the one-step estimate needs one right curve; the simpler estimates need their own", async () => {
  const errors = async (survival, censoring) => {
    const methods = ["tcsurv", "plugIn", "inverseWeighting"];
    const { cells } = await simulate({
      setting: "selective-dropout",
      reps: 30,
      testRows: 300,
      guarantee: "marginal",
      survival,
      censoring,
      methods,
    });
    return cells.map(({ trueCoverage }) => Math.abs(trueCoverage - 0.9));
  };
  const [bothRight, wrongS, wrongG, bothWrong] = await Promise.all([
    errors(lognormal(), cox()),
    errors(kaplanMeier(), cox()),
    errors(lognormal(), kaplanMeier()),
    errors(kaplanMeier(), kaplanMeier()),
  ]);
  for (const [oneStep] of [bothRight, wrongS, wrongG]) expect(oneStep).toBeLessThan(0.01);
  for (const error of [bothWrong[0], wrongS[1], wrongG[2]]) expect(error).toBeGreaterThan(0.025);
});
