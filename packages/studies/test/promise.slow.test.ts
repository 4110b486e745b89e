import { lognormal } from "@tcsurv/aft";
import { kaplanMeier } from "@tcsurv/core";
import { simulate } from "@tcsurv/studies";
import { expect, test } from "vitest";

// Of 300 data sets, a share of 0.95 falls below 0.925 once in 40 seeds, and a share of 0.90 reaches it once in 14.
const many = { reps: 300, testRows: 200, survival: lognormal(), censoring: kaplanMeier() };

test.each([
  { setting: 1, methods: ["tcsurv"], n: 200, size: 0.5 },
  { setting: 1, methods: ["crossFit"], n: 100, size: 0.5 },
  { setting: "survey", methods: ["tcsurv"], n: 300, size: 0.5 },
  { setting: "zipf-clusters", methods: ["tcsurv"], n: 400, size: 0.5 },
  { setting: "whole-numbers", methods: ["crossFit"], n: 200, size: 0.99, survival: kaplanMeier() },
])(
  "the conditional promise holds in setting $setting by $methods, with bounds worth having",
  async ({ size, ...study }) => {
    const [{ share, boundRatio }] = (await simulate({ ...many, ...study })).cells;
    expect(share).toBeGreaterThanOrEqual(0.925);
    expect(boundRatio).toBeGreaterThan(size);
  },
);

test("such a study does catch a promise that is weaker than it claims", async () => {
  const { cells } = await simulate({ ...many, setting: 1, n: 200, beta: 0.2 });
  expect(cells[0].share).toBeLessThan(0.925);
});
