import { describeData } from "@tcsurv/describe";
import { describe, expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";
import { designs, limits, reference, robust, rows, usual } from "./study.ts";

describe.each(designs)("tied times agree with R's survival: %s", async (name, design) => {
  const wanted = reference[name];
  const { groups, overall, hazardRatios } = await describeData(rows, { ...usual, ...design, by: "hormon" });

  test("curves, medians and means", () => {
    expectClose(
      groups.flatMap(({ survival }) => survival.flatMap(limits)),
      wanted.survival,
      1e-8,
    );
    expect(groups.flatMap(({ median }) => limits(median).map((time) => time ?? "NA"))).toEqual(wanted.median);
    expectClose(
      groups.map(({ restrictedMean }) => restrictedMean.estimate),
      wanted.mean,
      1e-8,
    );
    if (wanted.meanError)
      expectClose(
        groups.map(({ restrictedMean }) => restrictedMean.standardError),
        wanted.meanError,
        1e-8,
      );
  });

  test("the log-rank test", async () => {
    const { logRank } = await describeData(rows, { ...usual, ...design, by: "stage" });
    expectClose([logRank.statistic, logRank.degreesOfFreedom], [wanted.logRank, 2], 1e-8);
  });

  test("the regressions", () => {
    const inOrder = hazardRatios.toSorted((a, b) => (a.level ?? "").localeCompare(b.level ?? ""));
    expect(inOrder.map(({ level, reference }) => [level, reference]).slice(2)).toEqual([
      ["I", "II"],
      ["III", "II"],
    ]);
    expectClose(
      inOrder.flatMap((ratio) => [...limits(ratio), ratio.p]),
      wanted.hazardRatios,
      1e-7,
    );
    if (wanted.proportional)
      expectClose(
        inOrder.slice(0, 3).map((ratio) => ratio.proportionalP),
        wanted.proportional,
        1e-7,
      );
    if (wanted.weibull) expectClose(Object.values(overall.weibull).flatMap(limits), wanted.weibull, 1e-6);
  });
});

test("the numbers at risk and the follow-up are R's", async () => {
  const { overall } = await describeData(rows, usual);
  expect(overall.survival.map(({ atRisk }) => atRisk)).toEqual(reference.atRisk);
  expect(overall.followUp.median).toBe(reference.followUp);
});

test.each([
  ["incidence", {}],
  ["robustIncidence", { ...robust, entry: "entry" }],
])("with competing events the curve is R's: %s", async (name, design) => {
  const { overall, notes } = await describeData(rows, {
    ...usual,
    ...design,
    event: "cause",
    eventValue: 1,
    competing: [2],
  });
  expectClose(overall.incidence.flatMap(limits), reference[name], 1e-8);
  expect(overall.restrictedMean).toBeNull();
  expect(overall.weibull).toBeNull();
  expect(notes[0]).toMatch("competing events");
});

test("clusters of copies have the restricted mean's error of the rows themselves", async () => {
  const copies = rows.flatMap((row, id) => [0, 1, 2].map(() => ({ ...row, id })));
  const [plain, clustered] = await Promise.all([
    describeData(rows, usual),
    describeData(copies, { ...usual, cluster: "id" }),
  ]);
  expectClose(Object.values(clustered.overall.restrictedMean), Object.values(plain.overall.restrictedMean));
});

test("cutting each life into a history changes no figure", async () => {
  const pieces = rows.flatMap((row, id) =>
    Array.from({ length: Math.ceil(row.time / 20) }, (_, k) => {
      const to = Math.min(row.time, 20 * k + 20);
      return { ...row, id, from: 20 * k, to, event: to === row.time ? row.event : 0 };
    }),
  );
  const whole = await describeData(rows, { ...usual, by: "hormon" });
  const cut = await describeData(pieces, {
    ...usual,
    time: undefined,
    start: "from",
    end: "to",
    subject: "id",
    by: "hormon",
  });
  const figures = ({ groups, logRank, hazardRatios }) => [
    logRank.statistic,
    ...groups.flatMap(({ rows, events, survival, weibull, followUp }) => [
      rows,
      events,
      followUp.longest,
      ...survival.flatMap(Object.values),
      ...limits(weibull.b10),
    ]),
    ...hazardRatios.flatMap(limits).sort(),
  ];
  expectClose(figures(cut), figures(whole), 1e-7);
  expect(cut.reading[0]).toMatch(/^686 subjects in 1,\d+ rows: 299 had the event/);
});

const five = [
  [14, "worn"],
  [31, ""],
  [9, "worn"],
  [20, ""],
  [25, "worn"],
].map(([months, cause]) => ({ months, cause }));
const worn = { time: "months", event: "cause", eventValue: "worn" };

test("five cases are read back, and solved by hand", async () => {
  const {
    reading,
    groups: [all],
  } = await describeData(five, { ...worn, times: [0, 14, 30, 32] });
  expect(reading).toEqual([
    '5 cases: 3 had the event "worn" ("cause" is "worn") and 2 were censored ("cause" is empty).',
    'Row 1 had the event "worn" at 14 months. Row 2 had not had the event "worn" by 31 months.',
  ]);
  expectClose(
    all.survival.slice(0, 3).map(({ estimate }) => estimate),
    [1, 0.6, 0.3],
  );
  expect(all.survival[3]).toEqual({ time: 32, atRisk: 0, estimate: null, lower: null, upper: null });
  expectClose([all.median.estimate, all.restrictedMean.estimate], [25, 9 + 5 * 0.8 + 11 * 0.6 + 6 * 0.3]);
});

test("what cannot be estimated is left out, and the rest stands", async () => {
  const more = rows.map((row, i) => ({
    ...row,
    twice: 2 * row.age,
    spared: Number(!row.event && i % 60 === 0),
  }));
  const { hazardRatios, notes } = await describeData(more, {
    ...usual,
    features: ["age", "twice", "spared"],
  });
  expect(hazardRatios.map(({ column }) => column)).toEqual(["age"]);
  expect(notes.join()).toMatch(/"twice": it repeats.*"spared": it would be 0/);
  await expectError(() => describeData(rows, { ...usual, by: "pgr" }), "bad-option", "bands");
});
