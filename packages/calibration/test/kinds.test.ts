// Every kind of promise, as someone makes it who has this package alone and curves from elsewhere.
import { calibrate, featureMatrix, modelFrom, survivalData } from "@tcsurv/calibration";
import { expect, test } from "vitest";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";

const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
const allEnd = (time, more) => survivalData({ time, event: time.map(() => 1), ...more });
const uniformTo = (last) => modelFrom((_, time) => Math.max(0, 1 - time / last));
const neverCensored = modelFrom(() => 1);
/** Without censoring, the marginal promise picks the order statistic that leaves out just α of the rows. */
const exact = { survival: uniformTo(200), censoring: neverCensored, times: upTo(200), guarantee: "marginal" };
const rows = (count) => featureMatrix(new Array(count).fill([]));

test("an interval leaves out half of α at each end", async () => {
  const calibration = await calibrate(allEnd(upTo(200)), { ...exact, interval: true });
  const { lowerBound, upperBound } = calibration.predict(rows(1));
  expect([...lowerBound]).toEqual([11]);
  expect([...upperBound]).toEqual([190]);
  expect(calibration.estimate).toBeCloseTo(0.9, 12);
});

test("a case that has lasted a while is bounded among those that did", async () => {
  const calibration = await calibrate(allEnd(upTo(200)), { ...exact, landmarks: true });
  const landmarks = calibration.thresholds.map(({ survived, rows }) => [survived, rows]);
  // After each tenth has left, and then three in ten of the rest, until under 1.5 × 9 would be left.
  expect(landmarks.map(([survived, left]) => survived + left)).toEqual(landmarks.map(() => 200));
  expectClose(
    landmarks.map(([survived]) => survived),
    [0, 20, 41, 61, 81, 101, 121, 141, 159, 171, 180, 186],
    0.06,
  );
  const [survived] = landmarks[5];
  const bounds = calibration.predict(rows(3), { survived: [0, survived, 199] });
  expect(bounds).toEqual({
    lowerBound: Float64Array.of(21, survived + Math.floor((200 - survived) / 10) + 1, 199),
    limitedBy: ["survival", "survival", "calibration"],
  });
});

test("at a landmark, a row stands for all of its kind that were censored before it", async () => {
  // Three in four of the frail kind are censored at time 0.5. The curve S knows nothing of kinds.
  const frail = upTo(400).map((i) => (i % 4 > 0 ? [0.5, 0, 1] : [1 + i / 40, 1, 1]));
  const sturdy = upTo(400).map((i) => [1 + i / 10, 1, 0]);
  const all = [...frail, ...sturdy];
  const data = survivalData({
    time: all.map(([y]) => y),
    event: all.map((row) => row[1]),
    features: all.map((row) => [row[2]]),
  });
  const calibration = await calibrate(data, {
    survival: modelFrom((_, time) => Math.min(1, Math.max(0, 1 - (time - 1) / 40))),
    censoring: modelFrom(([isFrail], time) => (isFrail && time >= 0.5 ? 0.25 : 1)),
    times: [0.5, ...upTo(399).map((i) => 1 + i / 10)],
    guarantee: "marginal",
    landmarks: true,
  });
  const { survived, estimate, censoringFloor } = calibration.thresholds.find(
    ({ survived }) => survived > 1.5,
  );
  const [bound] = calibration.lowerBound(featureMatrix([[0]]), { survived });
  const weightOf = (some) => some.reduce((total, row) => total + (row[2] ? 4 : 1), 0);
  const left = all.filter(([y]) => y > survived);
  expectClose(estimate, weightOf(left.filter(([y]) => y >= bound)) / weightOf(left));
  expectClose(estimate, 0.9, 0.01);
  // The floor is a share of the mean G among the rows that are left.
  expectClose(
    censoringFloor,
    (0.05 * left.reduce((total, row) => total + (row[2] ? 0.25 : 1), 0)) / left.length,
  );
});

test("a τ that is large only because its bound is stuck at a big step is not carried between landmarks", async () => {
  // One row in 400 ends at each time, but half of all end at 135.
  const time = [...upTo(200), ...new Array(200).fill(135)];
  const survival = modelFrom((_, t) => time.filter((y) => y > t).length / time.length);
  const { thresholds } = await calibrate(allEnd(time), { ...exact, survival, landmarks: true, maxTau: 1 });
  const stuck = thresholds.findLast(({ survived }) => survived < 134);
  expect(stuck.tau).toBeGreaterThan(0.6);
  expectClose(stuck.nearbyTau, Math.max(0.1, 1 - stuck.plugIn + 0.1 / 30));
  expect(thresholds[0].nearbyTau).toBe(thresholds[0].tau);

  // With confidence, the margin of error comes off the α that right curves would be allowed.
  const cautious = await calibrate(allEnd(time), {
    ...exact,
    survival,
    landmarks: true,
    guarantee: "conditional",
  });
  for (const { tau, nearbyTau, plugIn, estimate, limit } of cautious.thresholds)
    expectClose(nearbyTau, Math.min(tau, Math.max(1 - plugIn + 0.1 / 30, 0.1 - (estimate - limit))));
});

test("with delayed entry the curves count from it, and no bound passes the last exit", async () => {
  // In tenths, so that no difference of two times is exact.
  const entry = upTo(200).map((i) => (600 + (i % 7) * 50) / 10);
  const data = allEnd(
    upTo(200).map((i) => (600 + (i % 7) * 50 + i) / 10),
    { entry },
  );
  const seen = [];
  const survival = modelFrom((features, time) => seen.push(features.length) && Math.max(0, 1 - time / 20));
  const times = upTo(200).map((i) => i / 10);
  const calibration = await calibrate(data, { ...exact, survival, times, landmarks: true, interval: false });
  expect(new Set(seen)).toEqual(new Set([1]));
  expect(calibration.estimate).toBeCloseTo(0.9, 12);
  // Entries ran from 60 to 90, and a quarter of that range is allowed on each side.
  expect(calibration.predict(rows(5), { entry: [52.4, 52.5, 61.3, 97.5, 97.6] })).toEqual({
    lowerBound: Float64Array.of(52.4, 54.6, 63.4, 99.6, 97.6),
    limitedBy: ["calibration", "survival", "survival", "survival", "calibration"],
  });
  const lastExit = Math.max(...data.time);
  const { lowerBound, limitedBy } = calibration.predict(rows(2), {
    entry: 97,
    survived: [lastExit - 0.3, lastExit],
  });
  expect([...lowerBound]).toEqual([lastExit, lastExit]);
  expect([...limitedBy]).toEqual(["follow-up", "follow-up"]);
});

test("each group gets its own τ, and one that was never seen gets nothing", async () => {
  const time = [...upTo(100), ...upTo(100).map((y) => 2 * y), 5, 6];
  const groups = time.map((_, row) => (row < 100 ? "short" : row < 200 ? 2 : "rare"));
  const calibration = await calibrate(allEnd(time), { ...exact, groups, guarantee: "conditional" });
  // The fifth of 100 is the latest that 95% confidence allows.
  expect([...calibration.lowerBound(rows(4), { groups: ["short", 2, "rare", "new"] })]).toEqual([
    5, 10, 0, 0,
  ]);
  expect(
    calibration.thresholds.map(({ group, rows, censoringFloor }) => [group, rows, censoringFloor]),
  ).toEqual([
    [null, 202, 0.05],
    ["2", 100, 0.2],
    ["rare", 2, 0.5],
    ["short", 100, 0.2],
  ]);
  expect(calibration.warnings).toEqual([
    { code: "zero-bound", message: expect.stringMatching(/^Group "rare"/) },
  ]);
});

test("a competing event leaves a case covered", async () => {
  const event = upTo(200).map((y) => y % 2);
  const half = modelFrom((_, time) => Math.sqrt(Math.max(0, 1 - time / 200)));
  for (const times of [undefined, upTo(400).map((y) => y / 2)]) {
    const competing = { event: event.map((happened) => !happened), curve: half, times };
    const calibration = await calibrate(survivalData({ time: upTo(200), event }), {
      ...exact,
      survival: half,
      competing,
    });
    // The events at 1, 3, … 39 are a tenth of all rows.
    expect([...calibration.lowerBound(rows(1))]).toEqual([41]);
    expect(calibration.estimate).toBeCloseTo(0.9, 12);
  }
});

test("a competing hazard that takes S far below rounding changes nothing that can be counted", async () => {
  // With no censoring φ is whether a row was covered, even where the curves leave it a chance of 1e-250 of being there.
  const data = survivalData({
    time: upTo(200),
    event: upTo(200).map((y) => y % 2),
    features: upTo(200).map((y) => [y % 3]),
  });
  const calibration = await calibrate(data, {
    ...exact,
    survival: modelFrom((_, time) => Math.exp(-time / 300)),
    competing: {
      event: data.event.map((happened) => 1 - happened),
      curve: modelFrom(([x], time) => Math.exp(-time * [0.003, 0.5, 3][x])),
    },
    landmarks: true,
  });
  for (const { survived, estimate } of calibration.thresholds) {
    const bounds = calibration.lowerBound(data.features, { survived });
    const missed = data.time.filter((y, row) => y > survived && data.event[row] && y < bounds[row]).length;
    expectClose(estimate, 1 - missed / (200 - survived));
  }
  expect(calibration.thresholds.length).toBeGreaterThan(5);
});

test("a count of k is k rows", async () => {
  const counts = upTo(50).map((y) => 1 + (y % 4));
  const options = { ...exact, guarantee: "conditional", landmarks: true };
  const [counted, expanded] = await Promise.all([
    calibrate(allEnd(upTo(50)), { ...options, counts }),
    calibrate(allEnd(upTo(50).flatMap((y, row) => new Array(counts[row]).fill(y))), options),
  ]);
  expectClose(
    ...[counted, expanded].map(({ thresholds }) =>
      thresholds.flatMap(({ tau, limit, rows }) => [tau, limit, rows]),
    ),
  );
});

test("with cross-fitting, τ rests on the held-out curves, and falls until the refit is no bolder than they", async () => {
  const heldOut = { survival: uniformTo(200), censoring: neverCensored };
  const boundWith = async (survival) => {
    const calibration = await calibrate(allEnd(upTo(200)), { ...exact, survival, heldOut });
    return [calibration.lowerBound(rows(1))[0], calibration.censoringFloor];
  };
  // A refit that is twice as hopeful would give 42 at the same τ. A gloomy one is left as it is.
  expect(await Promise.all([200, 400, 100].map((last) => boundWith(uniformTo(last))))).toEqual(
    [21, 21, 11].map((bound) => [bound, 0.1]),
  );
});

test("too few rows for the marginal promise are a doubt", async () => {
  expect(codesOf(await calibrate(allEnd(upTo(8)), exact))).toEqual(["few-rows"]);
  expect(codesOf(await calibrate(allEnd(upTo(9)), exact))).toEqual([]);
});

test.each([
  [{ groups: ["a"] }, "`groups` must be a text or a number for each of 2 rows, but it has 1 value."],
  [{ groups: ["a", null] }, "row 2 has null"],
  [{ counts: [1, 0] }, "`counts` must be a whole number above 0"],
  [{ counts: [1.5, 1] }, "row 1 has 1.5"],
  [{ competing: { event: [0, 1], curve: neverCensored } }, "0 where the row had the event itself"],
  [{ competing: { event: [0, 2], curve: neverCensored } }, "row 2 has 2"],
  [
    { heldOut: { survival: neverCensored, censoring: neverCensored, competing: neverCensored } },
    "or in neither",
  ],
  [{ times: [] }, "`times`"],
  [{ times: [1, -1] }, "`times`"],
  [{ times: [1, Infinity] }, "`times`"],
])("%o is refused", (options, phrase) =>
  expectError(() => calibrate(allEnd([1, 2]), { ...exact, ...options }), "bad-option", phrase),
);

test.each([
  [{}, {}, { survived: 3 }, "`survived` needs a calibration with `landmarks`"],
  [{}, {}, { groups: "a" }, "`groups` needs a calibration with `groups`"],
  [{}, {}, { entry: 0 }, "`entry` needs"],
  [{}, { groups: ["a", "b"] }, {}, "The calibration had `groups`"],
  [{ entry: [0, 1] }, {}, {}, "The calibration had `entry`"],
  [{}, { landmarks: true }, { survived: -1 }, "a time, 0 or more"],
  [{}, { landmarks: true }, { survived: Infinity }, "a time, 0 or more"],
  [{}, {}, { survivd: 1 }, '"survivd"'],
])("a case that the calibration cannot place is refused (%#)", async (more, options, given, phrase) => {
  const calibration = await calibrate(allEnd([1, 2], more), { ...exact, ...options });
  await expectError(() => calibration.lowerBound(rows(1), given), "bad-option", phrase);
});

test("lowerBound still serves as a callback of map", async () => {
  const { lowerBound } = await calibrate(allEnd(upTo(200)), exact);
  expect([rows(1), rows(1)].map(lowerBound)).toEqual([Float64Array.of(21), Float64Array.of(21)]);
});

test("a refit whose bounds are the held-out ones keeps them, though its curve is a hair lower", async () => {
  const steps = (first) => modelFrom((_, time) => (time < 1 ? 1 : time < 2 ? 1 - first : 0));
  const data = allEnd(upTo(200).map((row) => (row <= 10 ? 1 : 2)));
  const heldOut = { survival: steps(0.05), censoring: neverCensored };
  const calibration = await calibrate(data, { ...exact, times: [1, 2], survival: steps(0.051), heldOut });
  expect([...calibration.lowerBound(rows(1))]).toEqual([2]);
});
