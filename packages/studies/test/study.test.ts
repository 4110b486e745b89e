import { lognormal } from "@tcsurv/aft";
import { featureMatrix } from "@tcsurv/core";
import { cox } from "@tcsurv/cox";
import { drawSample, exponentialLaw, setting, simulate, trueCurves } from "@tcsurv/studies";
import { expect, test } from "vitest";
import { mean, reference, throughJson } from "../../../test/support/data.ts";
import { expectClose, expectError } from "../../../test/support/expect.ts";
import { wilsonInterval } from "../src/summary.ts";

test.each([1, 2, 3, 4, 5, 6, "heavy-dropout", "whole-weeks"])(
  "samples from setting %s follow its true curves",
  (name) => {
    const { data, eventTime, censoringTime } = drawSample(setting(name), 5000, 1);
    const { survival, censoring } = trueCurves(setting(name));
    expectClose(mean(eventTime.map((t) => t > 4)), mean(survival.survival(data.features, [4])), 0.02);
    expectClose(mean(censoringTime.map((t) => t > 4)), mean(censoring.survival(data.features, [4])), 0.02);
  },
);

test.each([1, 2, 3, 4, 5, 6])(
  "the true curves of setting %d are those that R gives from the paper's table",
  (name) => {
    const { w, chances } = reference("settings");
    const { survival, censoring } = trueCurves(setting(name));
    const features = featureMatrix([w.slice(0, setting(name).features)]);
    expectClose(
      [survival, censoring].map((model) => model.survival(features, [4])[0]),
      chances[name - 1],
    );
  },
);

test("a survey's weights undo its selection, and clusters have their sizes and their correlation", () => {
  const { features, weights } = drawSample(setting("survey"), 20_000, 1).data;
  expect(mean(features.values)).toBeGreaterThan(2.7);
  expectClose(mean(features.values.map((w, row) => w * weights[row])), 2, 0.02);

  const { clusters } = drawSample(setting("giant-clusters"), 600, 1).data;
  expect([0, 2, 3, 52].map((label) => clusters.filter((cluster) => cluster === label).length)).toEqual([
    150, 150, 3, 3,
  ]);
  const { data, eventTime } = drawSample(setting("equal-clusters"), 40_000, 1);
  const scores = eventTime.map((time, row) => (Math.log(time) - 1 - data.features.values[row] / 2) / 0.7);
  expectClose(mean(scores.map((score, row) => score * scores[row ^ 1])), 0.36, 0.03);
});

test("the Wilson interval is that of R's prop.test(190, 200, correct = FALSE)", () => {
  expectClose(wilsonInterval(0.95, 200), [0.9104219, 0.9726174], 1e-6);
});

const own = {
  name: "mine",
  features: 1,
  event: ([w]) => exponentialLaw(1 + w),
  censoring: () => exponentialLaw(1),
};
const small = {
  setting: [own, 1],
  n: [60, 80],
  reps: 3,
  survival: cox(),
  censoring: cox(),
  methods: ["tcsurv", "dftFixed", "drCosarc"],
};

test("shards merge to exactly the unsharded result, and nothing is run twice", async () => {
  const shards = await Promise.all([3, 1, 2].map((index) => simulate({ ...small, shard: [index, 3] })));
  const completed = throughJson(shards.flatMap(({ trials }) => trials));
  expect(completed).toHaveLength(12);
  expect(await simulate({ ...small, completed, onTrial: () => expect.unreachable() })).toEqual(
    await simulate(small),
  );
  await expectError(() => simulate({ ...small, completed, seed: 2 }), "bad-option", "other learners");
});

test("a cohort is scored on its true times", async () => {
  const cohort = { name: "cohort", ...drawSample(setting(3), 6000, 1) };
  const { cells } = await simulate({
    setting: cohort,
    reps: 10,
    survival: lognormal(),
    censoring: cox(),
    guarantee: "marginal",
  });
  expect(cells[0].boundRatio).toBeNull();
  expectClose(cells[0].trueCoverage, 0.9, 0.01);
  expectClose(cells[0].testCoverage, 0.9, 0.02);
});
