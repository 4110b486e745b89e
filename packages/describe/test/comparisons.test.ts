import { describeData } from "@tcsurv/describe";
import { descriptionReport } from "@tcsurv/report";
import { expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";
import { designs, limits, reference, rows, usual } from "./study.ts";

const byStage = { ...usual, by: "stage" };
const competing = { ...byStage, event: "cause", eventValue: 1, competing: [2] };

test.each(designs)("strata and a chosen reference agree with R's survival: %s", async (name, design) => {
  const wanted = reference.stratified[name];
  const options = { ...byStage, ...design, strata: ["meno", "hormon"], reference: { Stage: "iii" } };
  const { hazardRatios, logRank } = await describeData(rows, options);
  const inOrder = hazardRatios.toSorted((a, b) => (a.level ?? "").localeCompare(b.level ?? ""));
  expect(inOrder.slice(2)).toMatchObject([
    { level: "I", reference: "III" },
    { level: "II", reference: "III" },
  ]);
  expectClose(
    inOrder.flatMap((ratio) => [...limits(ratio), ratio.p]),
    wanted.hazardRatios,
    1e-7,
  );
  if (wanted.logRank) expectClose(logRank.statistic, wanted.logRank, 1e-8);
  if (wanted.proportional)
    expectClose(
      inOrder.slice(0, 3).map((ratio) => ratio.proportionalP),
      wanted.proportional,
      1e-7,
    );
});

test("a reference makes a column of codes a category, and a stratum is no feature", async () => {
  const study = rows.map(({ time, event, grade, meno }) => ({ time, event, grade, meno }));
  const options = { time: "time", event: "event", reference: { grade: 1 }, strata: "meno" };
  expect((await describeData(study, options)).hazardRatios).toMatchObject([
    { column: "grade", level: "2", reference: "1" },
    { column: "grade", level: "3", reference: "1" },
  ]);
});

test.each([
  [{ reference: { stage: "IV" } }, 'no level "IV". Give `reference` one of "II", "III" and "I"'],
  [{ reference: { meno: 0 } }, "List it in `features`"],
  [{ reference: "stage=I" }, "a level for each"],
  [{ strata: "hormon", by: "hormon" }, "from `by`"],
  [{ strata: "stage" }, "from `features`"],
])("%j is refused", (options, advice) =>
  expectError(() => describeData(rows, { ...usual, ...options }), "bad-option", advice),
);

test.each([
  ["plain", {}],
  ["counts", { count: "n" }],
  ["strata", { strata: "meno" }],
])("Gray's test is that of R's cmprsk: %s", async (name, design) => {
  const { gray } = await describeData(rows, { ...competing, ...design });
  expectClose([gray.statistic, gray.degreesOfFreedom], [reference.gray[name], 2], 1e-8);
});

test.each([{ weights: "w" }, { cluster: "site" }, { entry: "entry" }])(
  "with %j only the rates are tested, and are called so",
  async (design) => {
    const description = await describeData(rows, { ...competing, ...design });
    expect(description.gray).toBeUndefined();
    const page = await descriptionReport(description);
    expect(page).toMatch("The curves themselves are not tested");
    expect(page).toMatch("Among the cases still at risk, the rates of");
    expect(page).not.toMatch("The curves by");
  },
);

const noEventsInStageI = rows.map((row) => ({ ...row, event: row.stage === "I" ? 0 : row.event }));
const ageAndStage = { ...usual, features: ["age", "stage"] };
const logsOf = (ratios) => ratios.map(({ estimate }) => Math.log(estimate));

test("a reference with no events is named, and nothing is set against it", async () => {
  const { hazardRatios, notes } = await describeData(noEventsInStageI, {
    ...ageAndStage,
    reference: { stage: "I" },
  });
  expectClose(logsOf(hazardRatios), reference.spared.coefficients.slice(0, 1), 1e-7);
  expect(notes.join()).toMatch('No case had the event where "stage" is "I"');
});

test("if the most common level has no events, the next is the reference", async () => {
  const more = [
    ...noEventsInStageI,
    ...Array(5)
      .fill(noEventsInStageI.filter(({ stage }) => stage === "I"))
      .flat(),
  ];
  const { hazardRatios } = await describeData(more, ageAndStage);
  expect(hazardRatios[1]).toMatchObject({ level: "III", reference: "II" });
  expectClose(logsOf(hazardRatios), reference.spared.coefficients, 1e-7);
  expectClose(
    hazardRatios.map(({ estimate, upper }) => Math.log(upper / estimate) / 1.959963984540054),
    reference.spared.errors,
    1e-7,
  );
});

test("columns that run off together are all left out", async () => {
  const nested = noEventsInStageI.map((row) => ({
    ...row,
    third: row.stage === "III",
    outer: row.stage !== "II",
  }));
  const { hazardRatios, notes } = await describeData(nested, {
    ...usual,
    features: ["age", "third", "outer"],
  });
  expectClose(logsOf(hazardRatios), reference.spared.coefficients.slice(0, 1), 1e-7);
  expect(notes.join()).toMatch('"third" and "outer": they would be 0 or infinite');
});

test("a column that runs off at the first step does not stop the others short", async () => {
  const first = { ...rows[0], time: 0.5, event: 1, early: 1 };
  const study = [first, ...rows.map((row) => ({ ...row, early: 0 }))];
  const { hazardRatios } = await describeData(study, { ...usual, features: [...usual.features, "early"] });
  expectClose(logsOf(hazardRatios), logsOf((await describeData(rows, usual)).hazardRatios), 1e-7);
});

test("a percentage's ratio is for one point, and a fraction's is said to lie beyond the data", async () => {
  const ratioOf = async (write) => {
    const study = rows.map((row) => ({ ...row, age: write(row.age) }));
    const { hazardRatios, notes } = await describeData(study, usual);
    return { ...hazardRatios[0], notes: notes.join() };
  };
  const percentage = await ratioOf((age) => `${age}%`);
  expect(percentage.per).toBe("percentage point");
  expectClose(limits(percentage), reference.plain.hazardRatios.slice(0, 3), 1e-7);
  const tenYears = Number((reference.plain.hazardRatios[0] ** 10).toPrecision(4));
  expect((await ratioOf((age) => age / 100)).notes).toMatch(`For 0.1 more it is ${tenYears}.`);
});

test("a lone rare level goes by its name, and can be the reference", async () => {
  const study = rows.map((row, i) => ({ ...row, stage: i % 100 === 1 ? "IV" : row.stage }));
  const { hazardRatios } = await describeData(study, usual);
  expect(hazardRatios.at(-1)).toMatchObject({ level: "IV", reference: "II" });
  const reversed = await describeData(study, { ...usual, reference: { stage: "IV" } });
  expectClose(reversed.hazardRatios[2].estimate, 1 / hazardRatios.at(-1).estimate, 1e-7);
});

const arms = (lives) =>
  Object.entries(lives).flatMap(([arm, times]) =>
    times.map((time) => ({ arm, time: Math.abs(time), event: Number(time > 0) })),
  );
const byArm = { time: "time", event: "event", by: "arm" };

test("means stop where the first curve ends, unless it has fallen to 0", async () => {
  const study = arms({ a: [2, -4], b: [1, 3, 8, -10], c: [1, 2] });
  const { groups, notes } = await describeData(study, byArm);
  expect(groups.map(({ restrictedMean }) => restrictedMean)).toMatchObject([
    { until: 4, estimate: 3 },
    { until: 4, estimate: 3 },
    { until: 4, estimate: 1.5 },
  ]);
  expect(notes.join()).toMatch('Every mean stops at 4, where follow-up ends for "a"');
});

test("a curve that ends at one half has the median of R's quantile(), and says so", async () => {
  const { overall, notes } = await describeData(arms({ a: [1, 2, -3, -10] }), byArm);
  expect(overall.median.estimate).toBe(reference.restingMedian);
  expect(notes.join()).toMatch("quantile()");
});

test("a group whose curve rests on a few early entrants is named, though the pooled curve does not", async () => {
  const lives = (arm, count, entry, time) =>
    Array.from({ length: count }, (_, i) => ({ arm, entry, time: time + i, event: 1 }));
  const study = [...lives("f", 400, 1, 2), ...lives("m", 2, 1, 3), ...lives("m", 400, 10, 11)];
  const { notes } = await describeData(study, { ...byArm, entry: "entry" });
  expect(notes.filter((note) => note.startsWith("Only"))).toEqual([
    expect.stringMatching('Only 2 cases of "m" had entered and not left at time 3,'),
  ]);
});
