import { lognormal } from "@tcsurv/aft";
import { calibrate } from "@tcsurv/calibration";
import { kaplanMeier, TcsurvError } from "@tcsurv/core";
import { cox } from "@tcsurv/cox";
import { dftAdaptiveCT, exponentialLaw, simulate } from "@tcsurv/studies";
import { studyPlot } from "tcsurv/studies";
import { describe, expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";
import { pairedDifferences } from "../src/differences.ts";

const small = { setting: 3, n: 100, reps: 3, survival: cox(), censoring: cox() };
const constant = (name, bound) => ({
  name,
  calibrate: () => ({ lowerBound: ({ rows }) => new Array(rows).fill(bound) }),
});
const figuresOf = ({ method, library, ...figures }) => figures;

describe("your own method", () => {
  test("is judged by the true law: a bound of 0.2 on Exp(1) covers exp(−0.2)", async () => {
    const law = () => exponentialLaw(1);
    const setting = { name: "unit", features: 1, event: law, censoring: law };
    const { cells } = await simulate({ ...small, setting, methods: [constant("mine", 0.2)] });
    expect(cells[0]).toMatchObject({ method: "mine", reps: 3, share: 0 });
    expectClose(cells[0].trueCoverage, Math.exp(-0.2));
    expectClose(cells[0].boundRatio, 0.2 / -Math.log(0.9));
  });

  test.each([
    ["dftAdaptiveCT", dftAdaptiveCT],
    ["tcsurv", (data, options, { beta }) => calibrate(data, { ...options, beta })],
  ])("gets the rows and curves that %s does", async (builtIn, own) => {
    const methods = [builtIn, { name: "mine", calibrate: own }];
    const { cells } = await simulate({ ...small, n: 400, alpha: 0.2, beta: 0.1, methods });
    expect(figuresOf(cells[1])).toEqual(figuresOf(cells[0]));
  });

  test("cannot spoil the methods after it", async () => {
    const careless = {
      name: "careless",
      calibrate(data, { times }, { training }) {
        for (const values of [data.time, data.features.values, times, training.time]) values.fill(1);
        return { lowerBound: ({ values }) => values.fill(0) };
      },
    };
    const others = ["tcsurv", "dftFixed"];
    const { cells } = await simulate({ ...small, methods: [careless, ...others] });
    expect(cells.slice(1)).toEqual((await simulate({ ...small, methods: others })).cells);
  });

  test.each([
    [constant("mine", Number.NaN), "NaN for row 1"],
    [constant("mine", -1), "-1 for row 1"],
    [{ name: "mine", calibrate: () => ({ lowerBound: () => 1 }) }, "one bound for each"],
    [{ name: "mine", calibrate: () => ({ lowerBound: async () => [] }) }, "returned a promise"],
    [{ name: "mine", calibrate: () => 1 }, "must return an object"],
    [{ name: "mine", calibrate: () => Promise.reject(new Error("no")) }, 'data set 1 of setting "3"'],
  ])("is named when it fails: %#", async (method, words) => {
    await expectError(() => simulate({ ...small, methods: [method] }), "learner-failed", words);
  });

  test("keeps the code and the data of a failure of ours", async () => {
    const details = { columns: ["w1"], values: ["0"], remedies: [] };
    const calibrate = () => Promise.reject(new TcsurvError("bad-data", "No.", details));
    await expect(simulate({ ...small, methods: [{ name: "mine", calibrate }] })).rejects.toMatchObject({
      code: "bad-data",
      ...details,
    });
  });
});

describe("libraries", () => {
  const libraries = {
    right: { survival: lognormal() },
    wrongG: { survival: lognormal(), censoring: kaplanMeier() },
  };
  const methods = ["tcsurv", "inverseWeighting"];

  test("give just the cells of separate studies, and compare those that differ in one way", async () => {
    const { cells, differences } = await simulate({ ...small, methods, libraries });
    for (const [library, pair] of Object.entries(libraries)) {
      const alone = await simulate({ ...small, methods, ...pair });
      expect(cells.filter((cell) => cell.library === library)).toEqual(
        alone.cells.map((cell) => ({ ...cell, library })),
      );
    }
    const nameOf = ({ library, method }) => `${library} ${method}`;
    expect(differences.map((pair) => `${nameOf(pair)} less ${nameOf(pair.reference)}`)).toEqual([
      "right inverseWeighting less right tcsurv",
      "wrongG tcsurv less right tcsurv",
      "wrongG inverseWeighting less right inverseWeighting",
      "wrongG inverseWeighting less wrongG tcsurv",
    ]);
    expectClose(differences[2].meanBound.difference, cells[3].meanBound - cells[1].meanBound);
  });

  test("differences have the errors of a paired t test, worked by hand", () => {
    const cell = (method, coverages, bounds) =>
      coverages.map((trueCoverage, rep) => ({
        setting: "a",
        n: 9,
        method,
        trueCoverage,
        meanBound: bounds[rep],
      }));
    const [{ share, meanBound }] = pairedDifferences(
      [cell("one", [0.8, 0.9, 0.8], [10, 20, 30]), cell("other", [0.95, 0.95, 0.85], [11, 22, 36])],
      0.1,
    );
    // The bounds differ by 1, 2 and 6, whose variance is 7; the successes by 1, 0 and 0.
    expectClose([meanBound.difference, meanBound.standardError], [3, Math.sqrt(7 / 3)]);
    expectClose([share.difference, share.standardError], [1 / 3, 1 / 3]);
  });
});

test.each(["share", "coverage", "bound"])(
  "the paper's plot of the %s keeps names as text",
  async (measure) => {
    const study = await simulate({ ...small, setting: [1, 2], methods: [constant("<b>&", 1)] });
    const svg = await studyPlot(study, measure, { layout: "paper" });
    expect(svg.match(/&lt;b&gt;&amp;/g)).toHaveLength(1);
    expect(svg.match(/setting \d/g)).toEqual(["setting 1", "setting 2"]);
    expect(svg).not.toMatch(/<b>|NaN/);
  },
);

describe("plots of many cells", () => {
  const long = "a forest for S and a Cox model for G, with as many trees as";
  const run = () =>
    simulate({
      ...small,
      n: 30,
      reps: 1,
      survival: kaplanMeier(),
      censoring: kaplanMeier(),
      methods: ["a", "b", "c", "d", "e"].map((name) => constant(name, 1)),
      libraries: { [`${long} 100`]: {}, [`${long} 500`]: {} },
    });

  test.each([
    ["list", "coverage"],
    ["paper", "coverage"],
    ["paper", "share"],
  ])("tell them apart under long names: %s, %s", async (layout, measure) => {
    const svg = await studyPlot(await run(), measure, { layout });
    expect(new Set(svg.match(/>a forest[^<]* [15]00, [a-e]</g)).size).toBe(10);
  });

  test("dash the tenth series, whose colour is the first one's", async () => {
    const svg = await studyPlot(await run(), "share", { layout: "paper" });
    // Its line, its intervals and its key.
    expect(svg.match(/stroke-dasharray="6 3"/g)).toHaveLength(3);
  });
});

test.each([
  [{ methods: ["tcsurf"] }, "Choose from"],
  [{ methods: [] }, "one or more"],
  [{ methods: [{ name: "mine" }] }, "calibrate()"],
  [{ methods: [constant("paper", 1)] }, "built-in method"],
  [{ methods: [constant("mine", 1), constant("mine", 2)] }, "its own name"],
  [{ methods: [constant("mine", 1)], interval: true }, "plain lower bounds"],
  [{ libraries: {} }, "one or more pairs"],
  [{ libraries: { a: cox() } }, "only survival, censoring or both"],
  [{ libraries: { a: { survival: "cox" } } }, "must be a learner"],
])("bad options are refused: %#", async (options, words) => {
  await expectError(() => simulate({ ...small, ...options }), "bad-option", words);
});
