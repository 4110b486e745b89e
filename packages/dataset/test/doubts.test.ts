import { createRandom } from "@tcsurv/core/numerics";
import { drawSample, setting } from "@tcsurv/studies";
import { toSurvivalData } from "@tcsurv/table";
import { expect, test } from "vitest";
import { rowsOf } from "../../../test/support/data.ts";
import { codesOf, doubtsOf, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const columns = { time: "days", event: "died" };
const read = (rows, options) => toSurvivalData(rows, { ...columns, ...options });
const random = createRandom(7);
/** About half are censored. */
const cohort = patients(300).map((row) => {
  const seen = 30 + random.below(1600);
  return row.days > seen ? { ...row, days: seen, died: 0 } : row;
});
const sixty = cohort.slice(0, 60);
const expectDoubt = (prepared, code, ...phrases) => {
  expect(doubtsOf(prepared)).toEqual([code]);
  for (const phrase of phrases)
    expect(prepared.warnings.find((warning) => warning.code === code).message).toContain(phrase);
};

test.each([
  ["patient_id", (i) => `P${i}`],
  ["Kundennummer", (i) => 5000 + 13 * i],
  ["id_paciente", (i) => i],
  ["ref", (i) => `ab-${1000 + i}`],
  ["who", (i) => i + 1],
])("rows that repeat %s are clustered by it, with a doubt that naming it settles", (name, label) => {
  const rows = sixty.flatMap((row, i) =>
    [0, 1, 2].map((line) => ({ [name]: label(i), ...row, dose: row.dose + line })),
  );
  const prepared = read(rows);
  expectDoubt(prepared, "repeated-cases", name, "60 cases", "`cluster`");
  expect(new Set(prepared.data.clusters).size).toBe(60);
  expectDoubt(read(rows, { exclude: [name] }), "repeated-cases");
  expect(doubtsOf(read(rows, { cluster: name }))).toEqual([]);
});

test("an identifier that repeats with different outcomes is clustered too; a stray repeat is only mentioned", () => {
  expectDoubt(read(cohort.map((row, i) => ({ ...row, subjectID: (i * 7) % 130 }))), "repeated-cases");
  expect(codesOf(read(cohort.map((row, i) => ({ ...row, id: i || 5 }))))).toEqual(["clustered"]);
});

test("copies with no identifier are noticed, even if a column differs", () => {
  expectDoubt(read(sixty.flatMap((row) => [row, row, row])), "repeated-cases", "`cluster`");
  expectDoubt(read(sixty.flatMap((row) => [row, { ...row, dose: 11 + random.uniform() }])), "repeated-cases");
});

const periods = sixty.flatMap(({ days, died, age }, i) =>
  Array.from({ length: Math.ceil(days / 200) }, (_, k) => {
    const stop = Math.min(days, 200 * (k + 1));
    return { ding: i, age, from: 200 * k, to: stop, died: stop === days ? died : 0 };
  }),
);

test("intervals and snapshots are known by their shape, whatever the identifier is called", () => {
  const byEnds = { time: undefined, start: "from", end: "to" };
  expectDoubt(read(periods, byEnds), "histories", '"ding"', "60 cases", "`subject`");
  expectDoubt(read(periods, { ...byEnds, cluster: "ding" }), "histories");
  const snapshots = random.shuffle(
    periods.map(({ from, to, ...row }) => ({ ...row, month: from / 200 + 1 })),
  );
  expectDoubt(read(snapshots, { time: "month" }), "histories", '"ding"');
});

test.each(["PARAMCD", "Zielgröße"])(
  "several endpoints in column %s are doubted, and where chooses one",
  async (name) => {
    const rows = ["OS", "PFS"].flatMap((endpoint, k) =>
      sixty.map(({ age }, i) => ({
        USUBJID: `S-${i}`,
        [name]: endpoint,
        age,
        days: cohort[60 * k + i].days,
        died: cohort[60 * k + i].died,
      })),
    );
    expect(read(rows).warnings.find(({ code }) => code === "endpoints").message).toMatch(
      new RegExp(`${name}.*\`where\``),
    );
    const chosen = read(rows, { where: { [name]: "os" } });
    expect([...chosen.data.time]).toEqual(sixty.map(({ days }) => days));
    expect(doubtsOf(chosen)).toEqual([]);
    await expectError(() => read(rows, { where: { [name]: "DFS" } }), "bad-option", '"OS" and "PFS"');
  },
);

test.each(["quantity", "Anzahl", "n", "x"])("a column of counts named %s points to count", (name) => {
  const rows = [
    ...Array.from({ length: 40 }, (_, i) => ({ days: i + 1, died: 1, [name]: 1 + (i % 5) })),
    ...[10, 20, 45].map((days) => ({ days, died: 0, [name]: 300 })),
  ];
  expectDoubt(read(rows), "counts", name, "`count`");
  expectDoubt(read(rows, { weights: name }), "counts");
  expect(read(rows, { count: name }).data.time).toHaveLength(1020);
  expect(doubtsOf(read(rows, { count: name }))).toEqual([]);
});

test.each([
  ["the time of censored rows in weeks", ({ days, died }) => (died ? null : Math.round(days / 7))],
  ["the last contact", ({ days, died }) => Math.round(24 * days * (died ? random.uniform() : 1))],
  ["a rate times the time", ({ days, dose }) => days * dose * (1 + 0.03 * random.normal())],
  ["the age at the end", ({ days, age }) => age + days / 365.25],
  ["a value noted for some events", ({ died }) => (died && random.uniform() < 0.4 ? random.below(50) : null)],
  [
    "a reason given for some events",
    ({ died }) => (died && random.uniform() < 0.6 ? ["price", "moved"][random.below(2)] : "none"),
  ],
])("%s is a leak", (_, value) => {
  expectDoubt(read(cohort.map((row) => ({ ...row, x: value(row) }))), "leak", 'Column "x"', "`exclude`");
});

test("a total is a leak even where its rate is not in the file", () => {
  expectDoubt(
    read(cohort.map((row) => ({ ...row, total_spend: row.days * Math.exp(0.5 * random.normal()) }))),
    "leak",
  );
});

test.each([
  [
    "ties and coarse features",
    () =>
      patients(3000).map(({ days, died, site, age }) => ({
        days: Math.ceil(days / 365),
        died,
        site,
        old: age > 60,
      })),
  ],
  [
    "a common end of follow-up",
    () => patients(500).map((row) => (row.days > 999 ? { ...row, days: 999, died: 0 } : row)),
  ],
  [
    "a start that fixes the censoring time",
    () =>
      patients(2000).map(({ days, died, site }, i) => {
        const month = i % 36;
        const lasted = Math.ceil(days / 30);
        return {
          month,
          site,
          days: Math.min(lasted, 40 - month),
          died: Number(died && lasted <= 40 - month),
        };
      }),
  ],
  [
    "a rare sign of high risk",
    () => cohort.map((row) => ({ ...row, spread: Number(row.died && row.days < 150) })),
  ],
  [
    "a site, and a count that is a feature",
    () => cohort.map((row, i) => ({ ...row, site_id: i % 25, number: 1 + (i % 6) ** 2 })),
  ],
  [
    "a predictor that all but fixes the outcome",
    () =>
      rowsOf(drawSample({ ...setting(4), censoring: () => ({ quantile: () => 6 }) }, 300, 1).data).map(
        ({ time, event, w1 }) => ({ days: time, died: event, w1 }),
      ),
  ],
])("%s: no doubt", (_, rows) => {
  expect(doubtsOf(read(rows()))).toEqual([]);
});

test.each([
  1,
  2,
  3,
  4,
  5,
  6,
  "heavy-dropout",
  "rare-events",
  "whole-weeks",
  "whole-numbers-grouped",
  "noisy-features",
])("setting %s raises no doubt", (name) => {
  for (const [size, seed] of [
    [80, 1],
    [80, 2],
    [400, 3],
    [2000, 4],
  ])
    expect(
      doubtsOf(read(rowsOf(drawSample(setting(name), size, seed).data), { time: "time", event: "event" })),
    ).toEqual([]);
});
