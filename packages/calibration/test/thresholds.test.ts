import { calibrate, modelFrom, survivalData } from "@tcsurv/calibration";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/support/expect.ts";
import { followUpOf } from "../src/prediction/rule.ts";
import { ampleRows } from "../src/selection/promise.ts";
import { landmarkTaus, tauGrid } from "../src/selection/taus.ts";
import { survivorsOf } from "../src/thresholds/populations.ts";
import { thresholdFinder, timeLasted } from "../src/thresholds/thresholds.ts";
import { designOf } from "../src/variance/design.ts";
import { betaLimit, waldLimit } from "../src/variance/limits.ts";

const upTo = (last) => Float64Array.from({ length: last }, (_, i) => i + 1);
const allEnd = (time, more) => survivalData({ time, event: time.map(() => 1), ...more });
const hundred = designOf({ weights: new Float64Array(100).fill(1) });

test("between landmarks τ follows a line, up to 1.2 times the smaller, and the higher floor holds", () => {
  const at = (survived, nearbyTau, censoringFloor) => ({
    group: null,
    survived,
    tau: 0.5,
    nearbyTau,
    censoringFloor,
  });
  const find = thresholdFinder(
    [at(9, 0.3, 0.1), at(0, 0.1, 0.05), at(6, 0.11, 0.2), at(2, 0.1, 0.1)],
    upTo(10),
  );
  expect(find(null, 0)).toMatchObject({ tau: 0.5, censoringFloor: 0.05 });
  expect(find(null, 3)).toEqual({ tau: expect.closeTo(0.1025, 12), censoringFloor: 0.2 });
  expect(find(null, 8)).toEqual({ tau: expect.closeTo(0.132, 12), censoringFloor: 0.2 });
  expect(find(null, 10)).toBeUndefined();
  expect(find("other", 0)).toBeUndefined();
});

test("a case that has outlasted the events at time 0 is given a time before the next step", () => {
  expect([0, 1, 2].map((lasted) => timeLasted(Float64Array.of(0, 4, 6), lasted))).toEqual([0, 2, 4]);
});

test("a row at or below the floor has no part in a landmark", () => {
  const set = { rows: Int32Array.of(0, 1, 2), weights: upTo(3), censoring: Float64Array.of(0.5, 0.1, 0.01) };
  const { rows, design } = survivorsOf(allEnd(upTo(3)), set, 0.1);
  expect([...rows]).toEqual([0]);
  expect(design.weight).toBe(2);
});

test("on a coarse grid every step with rows enough is a landmark, in order", async () => {
  const time = upTo(1200).map((i) => Math.ceil(i / 40));
  const { thresholds } = await calibrate(allEnd(time), {
    survival: modelFrom((_, t) => Math.max(0, 1 - t / 30)),
    censoring: modelFrom(() => 1),
    times: time,
    landmarks: true,
  });
  // It takes 44 rows, and 40 are left after time 29.
  expect(thresholds.map(({ survived }) => survived)).toEqual([0, ...upTo(28)]);
});

test.each([0.01, 0.1, 0.4])("the candidates for α = %d rise from 0 to near 1, finely up to 2α", (alpha) => {
  for (const taus of [tauGrid, landmarkTaus(alpha)]) {
    const gaps = taus.subarray(1).map((tau, k) => tau - taus[k]);
    expect(taus[0]).toBe(0);
    expect(Math.min(...gaps)).toBeGreaterThan(0);
    expect(taus.at(-1)).toBeGreaterThan(0.85);
    expect(taus.at(-1)).toBeLessThan(1);
    expect(Math.max(...gaps.filter((_, k) => taus[k] < 2 * alpha))).toBeLessThan(0.101 * alpha);
  }
});

test("follow-up ends at the longest time since entry, or at the last exit if that is sooner", () => {
  const model = { curves: { times: upTo(10) }, entries: { lastExit: 14 } };
  expect(followUpOf(model, 3)).toBe(13);
  expect(followUpOf(model, 7)).toBe(14);
  expect(followUpOf({ curves: model.curves })).toBe(10);
});

test("ample rows are 35 times the fewest that support the promise", () => {
  expect(ampleRows({ alpha: 0.1, beta: 0.05, guarantee: "conditional" })).toBe(35 * 29);
});

test("the Wald limit takes its variance about the plug-in estimate", () => {
  const limit = waldLimit({ estimate: 0.95, plugIn: 0.55, variance: 0.0009 }, hundred, 0.05);
  expectClose([limit], [0.95 - 1.6448536269514722 * 0.05], 1e-10);
});

test("with none of 100 covered, the upper limit is that of the rule of three", () => {
  const moments = { estimate: 0, variance: 0, impliedMean: 0, impliedVariance: 0, correlation: 0 };
  expectClose([betaLimit(moments, hundred, 0.05, "upper")], [1 - 0.05 ** (1 / 100)], 1e-10);
});

test("the paper's rule chooses by the Wald limit", async () => {
  const { estimate, plugIn, limit } = await calibrate(allEnd(upTo(100)), {
    survival: modelFrom((_, t) => Math.max(0, 1 - t / 100)),
    censoring: modelFrom(() => 1),
    times: upTo(100),
    rule: "wald",
  });
  expectClose([estimate, plugIn, limit], [0.94, 0.94, 0.94 - 1.6448536269514722 * Math.sqrt(0.000564)], 1e-9);
});
