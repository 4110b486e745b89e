import { createRandom, normalTail } from "@tcsurv/core/numerics";
import {
  cox,
  evaluate,
  evaluationReport,
  exampleCurves,
  fit,
  fitReport,
  kaplanMeier,
  loadModel,
  lognormal,
  predictionCsv,
  summaryText,
} from "tcsurv";
import { expect, test } from "vitest";
import { cohort, inMonths, mean, reference, rowsOf, throughJson } from "../../../test/support/data.ts";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";

/** ln T is normal about x. A tenth of the cases, at site "b", spread three times as widely. */
function draw(count, seed, { followUp = () => Infinity } = {}) {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, row) => {
    const x = random.uniform();
    const site = row % 10 === 0 ? "b" : "a";
    const lasts = Math.exp(x + spreads[site] * random.normal());
    const observed = followUp(site, random);
    return { x, site, time: Math.min(lasts, observed), event: Number(lasts <= observed) };
  });
}
const spreads = { a: 0.5, b: 1.5 };
const lasting = ({ x, site }, time) => normalTail((Math.log(time) - x) / spreads[site]);
const quick = {
  time: "time",
  event: "event",
  features: ["x"],
  survival: lognormal(),
  censoring: kaplanMeier(),
};
const followUp = (_, random) => -8 * Math.log(random.uniform());
const rows = draw(4000, 1, { followUp });
const fresh = draw(4000, 2, { followUp });
const coverageAt = (model, site) => {
  const some = fresh.filter((row) => row.site === site);
  return mean(Array.from(model.lowerBound(some), (bound, row) => lasting(some[row], bound)));
};
const grouped = await fit(rows, { ...quick, groups: "site" });

test("one τ fails the wide group and the fit says so; with groups, each is covered", async () => {
  const overall = await fit(rows, quick);
  expect(coverageAt(overall, "b")).toBeLessThan(0.8);
  expect(overall.warnings).toEqual([
    {
      code: "low-subgroup-coverage",
      columns: ["site"],
      remedies: [{ groups: "site" }],
      message: expect.stringMatching(/site: b.*`groups` "site"/),
    },
  ]);
  for (const site of ["a", "b"]) expectClose(coverageAt(grouped, site), 0.925, 0.025);
  expect(codesOf(grouped)).toEqual([]);
  expect(grouped.summary.groups.map(({ level, rows }) => [level, rows])).toEqual([
    ["a", 3600],
    ["b", 400],
  ]);
  const { subgroups } = await evaluate(grouped, fresh, { censoring: kaplanMeier() });
  for (const { level, estimate } of subgroups.slice(0, 2))
    expectClose(estimate, coverageAt(grouped, level), 0.03);
});

test("many columns that mean nothing draw no suggestion, and nor does a column that is an outcome", async () => {
  const random = createRandom(3);
  const noisy = rows
    .filter(({ site }) => site === "a")
    .map((row) => ({
      ...row,
      died: row.event,
      ...Object.fromEntries([...Array(30).keys()].map((j) => [`n${j}`, random.below(8)])),
    }));
  expect(codesOf(await fit(noisy, quick))).toEqual([]);
});

test("small groups share a promise if they can, and an unseen group gets none", async () => {
  const withSmall = (count) => rows.map((row, i) => (i < count ? { ...row, site: `s${i % 10}` } : row));
  const [pooled, tiny] = await Promise.all(
    [200, 20].map((count) => fit(withSmall(count), { ...quick, groups: "site" })),
  );
  expect(pooled.warnings[0].message).toMatch(/10 groups: "s0".*perhaps not for each/);
  expect(tiny.warnings[0].message).toMatch(/"s0".*Nothing is promised/);
  const cases = [
    { x: 0.5, site: "S3" },
    { x: 0.5, site: "z" },
  ];
  const [small, unseen] = pooled.predict(cases);
  expect(small.lowerBound).toBeGreaterThan(0);
  expect(small.notes).toEqual([expect.stringContaining("shares one")]);
  expect(unseen).toMatchObject({
    lowerBound: 0,
    limitedBy: "calibration",
    notes: [expect.stringContaining("not seen in the fit")],
  });
  expect([...tiny.lowerBound(cases)]).toEqual([0, 0]);
  await expectError(() => pooled.lowerBound([{ x: 1 }]), "missing-column", '"site"');
});

test("a group that is no feature and is censored at its own rate is a doubt, until it is one", async () => {
  const uneven = draw(2000, 1, {
    followUp: (site, random) => -(site === "b" ? 1.5 : 8) * Math.log(random.uniform()),
  });
  const options = { ...quick, censoring: cox(), groups: "site" };
  expect(doubtsOf(await fit(uneven, options))).toEqual(["group-censoring"]);
  expect(doubtsOf(await fit(uneven, { ...options, features: undefined }))).toEqual([]);
});

test("without censoring, an interval covers what it should and is little wider than the true one", async () => {
  const [some, others] = [1, 2].map((seed) => draw(2222, seed).filter(({ site }) => site === "a"));
  const model = await fit(some, { ...quick, interval: true });
  const lower = model.lowerBound(others);
  const upper = model.upperBound(others);
  expectClose(mean(others.map((row, i) => lasting(row, lower[i]) - lasting(row, upper[i]))), 0.915, 0.015);
  expectClose(
    mean(others.map(({ x }, i) => (upper[i] - lower[i]) / (2 * Math.exp(x) * Math.sinh(0.8224)))),
    1.05,
    0.06,
  );
  const counted = mean(others.map(({ time }, i) => Number(time >= lower[i] && time <= upper[i])));
  const { coverage } = await evaluate(model, others);
  expectClose([coverage.estimate, ...coverage.bracket], [counted, counted, counted]);
  expect(summaryText(model.summary)).toContain("Every row has an upper bound");
  await expectError(() => grouped.upperBound(rows), "bad-option", "`interval`");
});

test("where follow-up is too short there is no upper bound, and the summary counts those", async () => {
  const short = draw(2000, 1, { followUp: () => 4 });
  const model = await fit(short, { ...quick, interval: true });
  const upper = model.upperBound(short);
  const without = upper.filter((bound) => bound === Infinity).length;
  expect(without).toBeGreaterThan(500);
  expect(without).toBeLessThan(1900);
  expect([...upper].filter((bound) => bound > 4 && bound < Infinity)).toEqual([]);
  expect(summaryText(model.summary)).toContain(
    `For ${without.toLocaleString("en-US")} of 2,000 rows, follow-up is too short`,
  );
  expect(predictionCsv(model, [{ x: 1 }])).toMatch(
    /^x,lower_bound,upper_bound,limited_by.*\n1,[\d.]+,,survival/,
  );
});

const causes = rowsOf(cohort("gbsg", { time: inMonths })).map((row, i) => ({
  ...row,
  event: row.event * (1 + (i % 2)),
}));
const competing = { time: "time", event: "event", competing: [2] };

test("with no features the incidence is R's Aalen–Johansen estimate, ties and all", async () => {
  const { times, incidence } = reference("entry");
  const model = await fit(causes, { ...competing, features: [] });
  expectClose(
    model.survival([{}], times),
    incidence.map((share) => 1 - share),
    1e-10,
  );
  const summary = model.summary.incidence;
  expectClose(
    times.map((time) => summary.event[summary.times.indexOf(time)]),
    incidence,
    1e-10,
  );
  const running = 1 - incidence[2] - summary.competing[summary.times.indexOf(24)];
  expectClose(
    model.survival([{}], [48], { survived: 24 }),
    [1 - (incidence[3] - incidence[2]) / running],
    1e-10,
  );
});

test("a competing event is not censoring: if only a twentieth can have the event, that is said", async () => {
  const rare = Array.from({ length: 1000 }, (_, row) => ({
    time: 1 + (row % 97),
    event: row % 20 === 0 ? 1 : 2,
  }));
  const model = await fit(rare, competing);
  expect(model.warnings).toContainEqual({
    code: "rare-event",
    message: expect.stringContaining("stays too rare"),
    remedies: [{ alpha: 0.02 }],
  });
  expect(model.predict([{}])).toMatchObject([
    { lowerBound: 97, limitedBy: "follow-up", median: null, notes: [expect.stringContaining("too rare")] },
  ]);
  expectClose((await evaluate(model, rare)).coverage.bracket, [0.95, 0.95], 0.002);
  const ignoring = await fit([...rare, { time: 1, event: 0 }], {
    time: "time",
    event: "event",
    eventValue: 1,
    survival: kaplanMeier(),
  });
  expect(ignoring.lowerBound([{}])[0]).toBeLessThan(90);
  expect(ignoring.warnings[0].message).toContain("`competing`");
});

test.each([
  [{ competing: [7], eventValue: 1 }, "never has the `competing` value"],
  [{ eventValue: [1, 2] }, "in both"],
  [{ groups: "event" }, "two roles"],
])("%j is refused", (options, phrase) =>
  expectError(() => fit(causes, { ...competing, ...options }), "bad-option", phrase),
);

test.each([{ count: "count" }, { weights: "count", cluster: "pair" }, { calibrationShare: 0.5 }])(
  "groups, an interval, competing events, entry and the time survived all work together with %j",
  async (design) => {
    const all = rows.slice(0, 1500).map((row, i) => ({
      ...row,
      event: row.event * (i % 41 === 0 ? 2 : 1),
      entry: (row.time * (i % 3)) / 10,
      count: 1 + (i % 2),
      pair: i >> 1,
    }));
    const model = await fit(all, {
      ...quick,
      competing: [2],
      entry: "entry",
      groups: "site",
      interval: true,
      folds: 3,
      ...design,
    });
    const options = { survived: 1, times: [2] };
    const running = all.slice(0, 100).map((row) => ({ ...row, event: 0 }));
    const predictions = model.predict(running, options);
    expect(
      predictions.filter(({ lowerBound, upperBound }) => lowerBound > 1 && upperBound > lowerBound).length,
    ).toBeGreaterThan(85);
    expect(loadModel(throughJson(model)).predict(running, options)).toEqual(predictions);
    const evaluation = await evaluate(model, all, { censoring: kaplanMeier() });
    expectClose(evaluation.coverage.estimate, 0.93, 0.03);
    for (const report of [
      await fitReport(model.summary, exampleCurves(model, all)),
      await evaluationReport(evaluation),
    ])
      expect(report).toMatch(
        /in each group of .*site.*between their two bounds|kept within their bounds.*in each group of .*site/,
      );
  },
);

test("rows that leave as they enter are named, and leave the incidence as it is without them", async () => {
  const entered = causes.map((row) => ({ ...row, entry: 0 }));
  const instants = [1, 2].map((event) => ({ ...entered[0], time: 200, entry: 200, event }));
  const model = await fit([...entered, ...instants], {
    ...competing,
    entry: "entry",
    features: [],
    survival: kaplanMeier(),
    censoring: kaplanMeier(),
  });
  const { times, event } = model.summary.incidence;
  expectClose(event[times.indexOf(48)], reference("entry").incidence[3], 1e-10);
  expect(codesOf(model)).toContain("instant-exit");
});
