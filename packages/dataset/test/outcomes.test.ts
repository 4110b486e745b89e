import { parseTable, toSurvivalData } from "@tcsurv/table";
import { expect, test } from "vitest";
import { codesOf, doubtsOf, expectError } from "../../../test/support/expect.ts";

const events = (codes, options = {}, event = "e") =>
  toSurvivalData(
    codes.map((code, i) => ({ t: i, [event]: code })),
    { time: "t", event, ...options },
  );
const days = (pairs, options) =>
  toSurvivalData(
    pairs.map(([from, to]) => ({ from, to, e: 1 })),
    { start: "from", end: "to", event: "e", ...options },
  );

test.each([
  [[1, 0]],
  [[true, false]],
  [["1.0", "0.0"]],
  [["YES", "n"]],
  [["Dead", " alive"]],
  [["event", "Censored"]],
])("%j is an event, then censoring", (codes) => {
  expect([...events(codes).data.event]).toEqual([1, 0]);
});

test.each([
  [[1, 2]],
  [[0, 1, 2]],
  [[2, 2]],
  [["relapse", "none"]],
  [["yes", "no", "yse"]],
  [["0:Relapse", "1:Remission"]],
  [["1:Disease free", "0:Recurred"]],
])("%j is never guessed at", (codes) => expectError(() => events(codes), "ambiguous-event", "`eventValue`"));

test("eventValue settles the coding, and says what three codes assume", async () => {
  expect([...events([1, "2.0"], { eventValue: 2 }).data.event]).toEqual([0, 1]);
  expect([...events([true, false], { eventValue: 0 }).data.event]).toEqual([0, 1]);
  expect([...events([0, 1, 2], { eventValue: [1, 2] }).data.event]).toEqual([0, 1, 1]);
  expect(codesOf(events([0, 1, 2], { eventValue: 2 }))).toContain("competing-events");
  await expectError(() => events([1, 2], { eventValue: 3 }), "no-events", '"1"');
  await expectError(() => events([0, 0]), "no-events");
});

test.each([
  ["CNSR", [0, 1, 2]],
  ["os_cnsr", ["0", "1.0", "1"]],
  ["status", ["1:DECEASED", "0:LIVING", "0:LIVING"]],
  ["status", ["1:Recurred/Progressed", "0:DiseaseFree", "0:DiseaseFree"]],
  ["status", ["Dead (2)", "Alive (1)", "Alive (1)"]],
  ["status", ["0 = dead", "1 = alive", "1 = alive"]],
  ["Zustand", ["verstorben", "lebt", "zensiert"]],
  ["décès", ["Oui", "non", "non"]],
])("in column %s, %j is an event and then censoring", (name, codes) => {
  const prepared = events(codes, {}, name);
  expect([...prepared.data.event]).toEqual([1, 0, 0]);
  expect(doubtsOf(prepared)).toEqual([]);
});

test("CDISC's coding is said, and eventValue overrides it and names either part of a label", () => {
  expect(codesOf(events([0, 1], {}, "CNSR"))).toContain("event-coding");
  expect([...events([0, 1], { eventValue: 1 }, "CNSR").data.event]).toEqual([0, 1]);
  for (const eventValue of [2, "relapse", "2:Relapse"])
    expect([...events(["1:Remission", "2:Relapse"], { eventValue }).data.event]).toEqual([0, 1]);
});

test.each(["censor", "isAlive", "zensiert", "censuré", "still_employed", "no_event", "relapse_free"])(
  "a column named %s is doubted",
  (name) => {
    expect(doubtsOf(events([1, 0], {}, name))).toEqual(["event-direction"]);
  },
);

test.each(["inactive", "survival_status", "not_censored", "license_revoked"])(
  "a column named %s is not",
  (name) => {
    expect(doubtsOf(events([1, 0], {}, name))).toEqual([]);
  },
);

test("a column named cens is doubted unless its ones end clearly sooner", () => {
  const early = Array.from({ length: 200 }, (_, i) => Number(i % 10 < 9 - i / 25));
  expect(doubtsOf(events(early, {}, "cens"))).toEqual([]);
  expect(doubtsOf(events(early.toReversed(), {}, "cens"))).toEqual(["event-direction"]);
});

test("a column named for censoring draws a warning until its direction is given", () => {
  expect(codesOf(events([1, 0], {}, "is_censored"))).toContain("event-direction");
  expect(codesOf(events([1, 0], { eventValue: 1 }, "is_censored"))).not.toContain("event-direction");
});

test("rows with no outcome are counted and located; 0 is a time; noise is a tie", async () => {
  const table = await parseTable(`t,e\n0,1\n,1\n${0.1 + 0.2},0\n4,NA\n0.3,1\n0.3001,1\n`);
  const { data, warnings } = toSurvivalData(table, { time: "T", event: " e" });
  expect([...data.time]).toEqual([0, 0.3, 0.3, 0.3001]);
  expect(warnings[0].message).toBe("Left out 2 rows with no time or no event: line 3 and line 5.");
});

test.each([
  ["-4", "0 or more"],
  ["Inf", "finite"],
  ["1e999", "finite"],
  ["12 days", "must be a number"],
  ["2020-03-01", "`start`"],
])("a time of %s is refused with its line", (time, phrase) =>
  expectError(
    async () => toSurvivalData(await parseTable(`t,e\n1,1\n${time},0\n`), { time: "t", event: "e" }),
    "bad-value",
    "line 3",
    phrase,
  ),
);

test("a mistyped column gets a suggestion", () =>
  expectError(
    () => toSurvivalData([{ months: 1, status: 1 }], { time: "monhts", event: "status" }),
    "missing-column",
    'Did you mean "months"',
  ));

test.each([
  ["2020-02-27", "2020/03/01", 3],
  ["27.02.2020", "01.03.2020", 3],
  ["2/27/2020", "3/1/2020", 3],
  ["27FEB2020", "01MAR2020:12:00:00", 3.5],
  ["Feb 27, 2020", "1 March 2020", 3],
  ["20200227", 20200301, 3],
  ["27-Feb-20", "01-Mar-21", 368],
  ["2020-02-27T23:00:00-01:00", "2020-02-28 6:00 PM", 0.75],
  [new Date("2020-02-27"), new Date("2020-03-01"), 3],
  [43_888, 43_891, 3],
])("from %s to %s is %d days", (from, to, length) => {
  expect([...days([[from, to]]).data.time]).toEqual([length]);
});

test("the order of day and month comes from the whole column, or else is asked for", async () => {
  const unclear = ["01/02/2021", "01/03/2021"];
  expect(days([unclear, ["13/01/2021", "14/01/2021"]]).data.time[0]).toBe(28);
  expect(days([unclear, ["01/13/2021", "01/14/2021"]]).data.time[0]).toBe(1);
  expect(days([unclear], { dateOrder: "mdy" }).data.time[0]).toBe(1);
  await expectError(() => days([unclear]), "ambiguous-date", "`dateOrder`");
  await expectError(() => days([["13/01/2021", "01/14/2021"]]), "ambiguous-date", "the same way");
  await expectError(() => days([["2021-01-01", "2021-02-30"]]), "bad-value", "2021-02-30");
  await expectError(() => days([["2021-01-02", "2021-01-01"]]), "bad-value", "before");
});

test("weights, clusters and censoring times are read and checked", async () => {
  const rows = [
    { t: 1, e: 1, w: 2, g: "A", c: 5 },
    { t: 9, e: 1, w: 0, g: "z", c: 9 },
    { t: 3, e: 0, w: 1, g: "a ", c: 3 },
  ];
  const options = { time: "t", event: "e", weights: "w", cluster: "g", censoringTime: "c" };
  const { data } = toSurvivalData(rows, options);
  expect([data.weights, data.clusters, data.censoringTime].map((values) => [...values])).toEqual([
    [2, 1],
    [0, 0],
    [5, 3],
  ]);
  for (const fault of [{ w: -1 }, { w: null }, { g: "" }, { c: 4 }, { c: null }]) {
    await expectError(
      () => toSurvivalData(rows.with(2, { ...rows[2], ...fault }), options),
      "bad-value",
      "row 3",
    );
  }
});
