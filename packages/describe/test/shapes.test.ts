import { createRandom } from "@tcsurv/core/numerics";
import { describeData } from "@tcsurv/describe";
import { parseTable } from "@tcsurv/table";
import { expect, test } from "vitest";
import { codesOf, doubtsOf, expectError } from "../../../test/support/expect.ts";

// Each trap is made from this one study, and following the advice must lead back to its figures.
const { uniform, normal, below } = createRandom(1);
const study = Array.from({ length: 400 }, (_, id) => {
  const x = normal();
  const life = Math.ceil(-30 * Math.log(uniform()) * Math.exp(-x / 2));
  const watched = 5 + below(40);
  return { id, x, t: Math.min(life, watched), e: Number(life <= watched) };
});
const plain = { time: "t", event: "e", times: [5, 15, 30] };
const figures = ({ overall: { rows, events, survival } }) => [
  rows,
  events,
  survival.map(({ estimate }) => estimate.toFixed(9)),
];
const truth = figures(await describeData(study, plain));
const changed = (change) => study.map((row) => ({ ...row, ...change(row) }));
const day = (days) => new Date(Date.UTC(2020, 0, 1 + days)).toISOString().slice(0, 10);
const visits = study.flatMap((row) =>
  Array.from({ length: Math.ceil(row.t / 10) }, (_, k) => ({
    ...row,
    besuch: 10 * k,
    number: k,
    x: row.x + k,
  })),
);
const tally = (t, e) => study.filter((row) => row.t === t && row.e === e).length;
const lifeTable = [...new Set(study.map(({ t }) => t))].map((t) => ({
  t,
  e: tally(t, 1),
  withdrawn: tally(t, 0),
}));

test.each([
  [
    "a name whose stem means censored",
    changed(({ e }) => ({ e: undefined, Zensierung: 1 - e })),
    { event: "Zensierung" },
    "event-direction",
  ],
  [
    "other endpoints",
    changed(({ t }) => ({ a: Math.min(t, 1 + below(90)), b: Math.min(t, 1 + below(60)) })),
    {},
    "leak",
    ["a", "b"],
  ],
  [
    "parts of the time, in its unit or another",
    changed(({ t }) => ({ a: t * uniform(), b: 30 * t * uniform() })),
    {},
    "leak",
    ["a", "b"],
  ],
  [
    "a level among events only",
    changed(({ e }) => ({ a: e && uniform() < 0.2 ? "Obduktion" : ["p", "q"][below(2)] })),
    {},
    "leak",
    ["a"],
  ],
  ["visits", visits, {}, "histories", ["id", "besuch"]],
  ["a life table", lifeTable, {}, "ambiguous-event"],
  [
    "survivors left blank beside a stray 0",
    changed(({ e, id }) => ({ e: e || (id < 9 ? 0 : "") })),
    {},
    "ambiguous-event",
  ],
])("%s: the advice leads to the right figures, with no doubt left", async (_, rows, given, code, columns) => {
  const options = { ...plain, ...given };
  const [doubt, ...others] = await describeData(rows, options).then(
    ({ doubts }) => doubts,
    (error) => [error],
  );
  expect(doubt.code).toEqual(code);
  expect(others).toEqual([]);
  if (columns) expect(doubt.columns).toEqual(columns);
  const mended = await describeData(rows, { ...options, ...doubt.remedies[0] });
  expect(figures(mended)).toEqual(truth);
  expect(mended.doubts).toEqual([]);
});

test("honest columns that look like those raise nothing", async () => {
  const rows = changed(({ t, e, x }) => ({
    forecast: Math.round(t * Math.exp(0.7 * normal())),
    grade: 1 + below(3),
    small: uniform(),
    newest: Number(!e && t < 6),
    frailest: Number(e && t < 3),
    risk: x,
  }));
  expect(doubtsOf(await describeData(rows, plain))).toEqual([]);
});

test("a cause that is blank for survivors keeps them, and a cause may hold a comma", async () => {
  const rows = changed(({ e, id }) => ({ e: e ? "worn" : id % 9 ? "" : "lost, at sea" }));
  const read = await describeData(rows, { ...plain, eventValue: "worn" });
  expect(figures(read)).toEqual(truth);
  expect(codesOf(read)).toEqual(expect.arrayContaining(["event-coding", "competing-events"]));
  const [whole, split] = await Promise.all(
    [["lost, at sea"], ["lost", "at sea"]].map((competing) =>
      describeData(rows, { ...plain, eventValue: "worn", competing }),
    ),
  );
  expect(split.overall).toEqual(whole.overall);
});

test("a flag that only the censored have is offered as a competing event", async () => {
  const rows = changed(({ e, id }) => ({ sold: Number(!e && id % 2) }));
  const [{ remedies }] = (await describeData(rows, plain)).doubts;
  const coded = rows.map(({ sold, ...row }) => ({ ...row, e: row.e + 2 * sold }));
  expect((await describeData(rows, { ...plain, ...remedies[0] })).overall).toEqual(
    (await describeData(coded, { ...plain, eventValue: 1, competing: [2] })).overall,
  );
});

test("batches of survivors are counts and no leak, even once their column is left out", async () => {
  const rows = changed(({ e }) => ({ pcs: e ? 1 : 2 + below(30) }));
  for (const exclude of [[], ["pcs"]])
    expect((await describeData(rows, { ...plain, exclude })).doubts).toMatchObject([
      { remedies: [{ count: "pcs" }] },
    ]);
});

test("a dated file of only those that ended is doubted, and allEnded settles it only if it could be so", async () => {
  const all = study.map(({ id, t }) => ({ from: day(id), to: day(id + 9 * t), e: 1 }));
  const options = { start: "from", end: "to", event: "e" };
  expect(doubtsOf(await describeData(all, options))).toEqual(["no-survivors"]);
  expect(doubtsOf(await describeData(all, { ...options, allEnded: true }))).toEqual([]);
  expect(
    doubtsOf(
      await describeData(
        all.filter(({ to }) => to < day(400)),
        { ...options, allEnded: true },
      ),
    ),
  ).toEqual(["no-survivors"]);
});

test("the limits of an event are not subtracted in silence", async () => {
  const rows = study.map(({ t, e }) => ({ von: t - e, bis: t, e }));
  const options = { start: "von", end: "bis", event: "e", times: plain.times };
  const [{ code, remedies }] = (await describeData(rows, options)).doubts;
  expect(code).toBe("event-limits");
  expect(figures(await describeData(rows, { ...options, ...remedies[0] }))).toEqual(truth);
});

test("a doubt can be dismissed, a column at a time, and stays on record", async () => {
  const rows = changed(({ t }) => ({ a: t * uniform(), b: t * uniform() }));
  const read = await describeData(rows, { ...plain, dismiss: ["leak:a"] });
  expect(read.doubts.map(({ columns }) => columns)).toEqual([["b"]]);
  expect(codesOf(read)).toEqual(expect.arrayContaining(["dismissed"]));
  await expectError(() => describeData(rows, { ...plain, dismiss: ["leek"] }), "bad-option", "leak");
});

const snapshots = study.flatMap(({ id, t, e }) =>
  Array.from({ length: t }, (_, k) => ({
    id,
    began: day(id),
    on: day(id + k + 1),
    e: Number(e && k === t - 1),
  })),
);

test.each([
  [
    "visits with the outcome on the first alone",
    visits.map((row) => (row.number ? { ...row, t: "", e: "" } : row)),
    { subject: "id", visit: "besuch" },
  ],
  ["snapshots by date", snapshots, { time: "on", subject: "id" }],
  [
    "snapshots by date, with their start",
    snapshots,
    { time: undefined, start: "began", end: "on", subject: "id" },
  ],
  [
    "comparisons",
    [...study, { x: 9, t: 1, e: 1 }, { x: -9, t: 1, e: 1 }, { id: -1, x: 0, t: 1, e: 1 }],
    { where: { "x<": 9, "x>=": -8, "id!=": -1 } },
  ],
])("%s are read", async (_, rows, options) => {
  expect(figures(await describeData(rows, { ...plain, ...options }))).toEqual(truth);
});

test("one entry date for all is that date in a column", async () => {
  const rows = study
    .map(({ id, t, e }) => ({ from: day(id % 20), to: day((id % 20) + t), e }))
    .filter(({ to }) => to > day(15));
  const options = { start: "from", end: "to", event: "e" };
  const inColumn = await describeData(
    rows.map((row) => ({ ...row, since: day(15) })),
    { ...options, entry: "since" },
  );
  expect((await describeData(rows, { ...options, entry: day(15) })).overall).toEqual(inColumn.overall);
});

test("a file with no header runs to failure", async () => {
  const lines = study
    .slice(0, 30)
    .flatMap(({ id, t, x }) => Array.from({ length: t }, (_, k) => `${id + 1} ${k + 1} ${x.toFixed(2)}`));
  const read = await describeData(await parseTable(lines.join("\n")), {
    time: "2",
    subject: "1",
    allEnded: true,
    times: [10],
  });
  expect(figures(read)).toEqual([
    30,
    30,
    [(study.slice(0, 30).filter(({ t }) => t > 10).length / 30).toFixed(9)],
  ]);
  expect(codesOf(read)).toContain("no-header");
  expect((await parseTable("0,1,2\n5,1,7.5\n6,0,8")).length).toBe(2);
});

test("a name that repeats is refused only if it is used", async () => {
  const table = await parseTable(
    `t,e,x,note,note\n${study.map(({ t, e, x }) => `${t},${e},${x},1,2`).join("\n")}`,
  );
  for (const options of [{ features: ["x"] }, { exclude: ["note"] }])
    expect(figures(await describeData(table, { ...plain, ...options }))).toEqual(truth);
  await expectError(() => describeData(table, plain), "duplicate-column", '"note"');
});

test("a record's forms on separate rows are doubted", async () => {
  const forms = study.flatMap(({ id, x, t, e }) => [
    { id, x },
    { id, t, e },
  ]);
  expect((await describeData(forms, plain)).doubts).toMatchObject([{ code: "split-rows", columns: ["x"] }]);
});

test("repeated events are refused as a history, and read as one row for each gap", async () => {
  const gaps = study.map((row) => ({ ...row, machine: row.id >> 2 }));
  const spells = gaps.map(({ machine, t, e, id }) => ({
    machine,
    e,
    from: 100 * (id % 4),
    to: 100 * (id % 4) + t,
  }));
  await expectError(
    () => describeData(spells, { start: "from", end: "to", event: "e", subject: "machine" }),
    "bad-value",
    "`cluster`",
  );
  const read = await describeData(gaps, { ...plain, cluster: "machine" });
  expect(figures(read)).toEqual(truth);
  expect(read.doubts).toEqual([]);
});
