import { kaplanMeier, modelFrom } from "@tcsurv/core";
import { defineLearner } from "@tcsurv/core/contracts";
import { cox } from "@tcsurv/cox";
import { forest } from "@tcsurv/forest";
import { drawSample, exponentialLaw, setting, simulate } from "@tcsurv/studies";
import { expect, test } from "vitest";
import { throughJson } from "../../../test/support/data.ts";
import { expectError } from "../../../test/support/expect.ts";

const small = { setting: 3, n: 80, reps: 4, survival: cox(), censoring: kaplanMeier() };
const trialsOf = async (options) => throughJson((await simulate({ ...small, ...options })).trials);
const resumed = async (before, after) => simulate({ ...small, ...after, completed: await trialsOf(before) });

// Each edit is in a value that the code closes over, so that its text and its name stay the same.
const curveOf = (scale) => modelFrom((_, time) => Math.exp(-time / scale));
const learnerOf = (scale) => ({ name: "mine", fit: () => curveOf(scale) });
const edits = {
  learner: (scale) => ({ survival: learnerOf(scale) }),
  "learner among others": (scale) => ({ survival: [cox(), learnerOf(scale / 1000)] }),
  "learner in a library": (scale) => ({ libraries: { one: { censoring: learnerOf(scale) } } }),
  "learner with a built-in one's kind": (scale) => ({
    survival: defineLearner({ kind: "cox", factory: learnerOf, fit: () => curveOf(scale) }),
  }),
  "built-in learner under a name": (trees) => ({ survival: forest({ name: "mine", trees }) }),
  method: (bound) => ({
    methods: [{ name: "mine", calibrate: () => ({ lowerBound: ({ values }) => values.map(() => bound) }) }],
  }),
  setting: (rate) => ({
    setting: { ...setting(3), name: "mine", censoring: () => exponentialLaw(1 / rate) },
  }),
  cohort: (seed) => ({ setting: { name: "mine", ...drawSample(setting(3), 300, seed) } }),
};

test.each(Object.entries(edits))("an edited %s is refused, and an unchanged one resumes", async (_, make) => {
  await expectError(() => resumed(make(5), make(9)), "bad-option", "start afresh");
  const study = await resumed({ ...make(5), reps: 2 }, make(5));
  expect(study.warnings).toEqual([]);
  expect(study).toEqual(await simulate({ ...small, ...make(5) }));
});

test("an edit between two shards is noticed when they are joined", async () => {
  const completed = [
    ...(await trialsOf({ ...edits.learner(5), shard: [1, 2] })),
    ...(await trialsOf({ ...edits.learner(9), shard: [2, 2] })),
  ];
  await expectError(() => simulate({ ...small, ...edits.learner(5), completed }), "bad-option", "data set 2");
});

test("an edit between shards is noticed though their trials are joined in the order of one run", async () => {
  const shardOf = (bound, index) => trialsOf({ ...edits.method(bound), reps: 2, shard: [index, 2] });
  const joined = (...shards) => simulate({ ...small, ...edits.method(1), reps: 2, completed: shards.flat() });
  const first = await shardOf(1, 1);
  const second = await shardOf(1, 2);
  const edited = await shardOf(3, 2);
  await expectError(() => joined(first, edited), "bad-option", "data set 2");
  expect(await joined(first, second)).toEqual(await joined());
  expect((await joined(first, second)).cells[0].meanBound).toBe(1);
});

test("the order of a library's keys is no edit", async () => {
  const { survival, censoring } = small;
  const study = await resumed(
    { libraries: { one: { survival, censoring } } },
    { libraries: { one: { censoring, survival } } },
  );
  expect(study.warnings).toEqual([]);
});

test("of four trials with your own method, only one is run again", async () => {
  let calls = 0;
  const calibrate = () => {
    calls++;
    return { lowerBound: ({ values }) => values };
  };
  const options = { methods: [{ name: "mine", calibrate }] };
  await resumed(options, options);
  expect(calls).toBe(5);
});

const warning = (words) => [{ code: "unverified-trials", message: expect.stringContaining(words) }];

test("it says that it cannot tell when the text has changed but the first results have not", async () => {
  const reworded = { name: "mine", fit: () => curveOf(2 + 3) };
  const { warnings } = await resumed(edits.learner(5), { survival: reworded });
  expect(warnings).toEqual(warning("text of a learner"));
});

test("it says that it cannot tell when shards disagree only on a data set that is not theirs", async () => {
  const methodOf = (bounds) => ({
    name: "mine",
    calibrate() {
      const bound = bounds.shift() ?? 1;
      return { lowerBound: ({ values }) => values.map(() => bound) };
    },
  });
  // The second shard runs its own data set, and then the first.
  const completed = [
    ...(await trialsOf({ methods: [methodOf([])], reps: 2, shard: [1, 2] })),
    ...(await trialsOf({ methods: [methodOf([1, 3])], reps: 2, shard: [2, 2] })),
  ];
  const { warnings } = await simulate({ ...small, methods: [methodOf([])], reps: 2, completed });
  expect(warnings).toEqual(warning("between their shards"));
});

test("it says that it cannot tell when a method ignores its seed", async () => {
  let bound = 0;
  const calibrate = () => ({ lowerBound: ({ values }) => values.map(() => bound++ / 1000) });
  const options = { methods: [{ name: "mine", calibrate }] };
  expect((await resumed(options, options)).warnings).toEqual(warning("its seed"));
});

test.each([
  ["no fingerprint", ({ fingerprint, ...trial }) => trial],
  ["another release", (trial) => ({ ...trial, fingerprint: { ...trial.fingerprint, release: "0.0.1" } })],
])("trials with %s are used, with a warning", async (words, aged) => {
  const completed = (await trialsOf({})).map(aged);
  const { warnings } = await simulate({ ...small, completed, onTrial: () => expect.unreachable() });
  expect(warnings).toEqual(warning(words));
});
