import { eventsIn, readDataset } from "@tcsurv/dataset/internal";
import { toSurvivalData } from "@tcsurv/table";
import fc from "fast-check";
import { expect, test } from "vitest";
import { codesOf, doubtsOf, expectError } from "../../../test/support/expect.ts";

const spans = (...rows) => rows.map(([id, from, to, event = 0]) => ({ id, from, to, event }));
const intervals = { start: "from", end: "to", event: "event", subject: "id" };
const snapshots = { time: "to", event: "event", subject: "id" };
const landmarks = (rows, options) => {
  const { entry, time, event } = readDataset(rows, { roles: options }, {}).cases.data;
  return rows.map((_, row) => [entry[row], time[row], event[row]]);
};

const rows = spans(["a", 0, 2], ["a", 2, 5], ["a", 5, 6, 1], ["b", 0, 3], ["b", 3, 4], ["c", 0, 1, 1]);
const expected = [
  [0, 6, 1],
  [2, 6, 1],
  [5, 6, 1],
  [0, 4, 0],
  [3, 4, 0],
  [0, 1, 1],
];

test.each([intervals, snapshots])(
  "each row runs from its start to its subject's end, in any order",
  (options) =>
    fc.assert(
      fc.property(fc.shuffledSubarray([...rows.keys()], { minLength: rows.length }), (order) => {
        expect(
          landmarks(
            order.map((i) => rows[i]),
            options,
          ),
        ).toEqual(order.map((i) => expected[i]));
      }),
    ),
);

test("subjects are the clusters, and each event counts once", () => {
  const dataset = readDataset(rows, { roles: intervals }, {});
  expect([...dataset.data.clusters]).toEqual([0, 0, 0, 1, 1, 2]);
  expect(eventsIn(dataset)).toEqual({ subjects: 3, events: 2 });
});

test("with dates, each history's clock starts at its first row", () => {
  const date = (id, day) => `2020-${id === "a" ? "01" : "03"}-${10 + day}`;
  const dated = rows.map((row) => ({ ...row, from: date(row.id, row.from), to: date(row.id, row.to) }));
  expect(landmarks(dated, intervals)).toEqual(expected);
});

test("a gap censors what came before it, and is named", () => {
  const gapped = spans(["a", 0, 2], ["a", 4, 5], ["a", 5, 9, 1]);
  expect(landmarks(gapped, intervals)).toEqual([
    [0, 2, 0],
    [4, 9, 1],
    [5, 9, 1],
  ]);
  expect(readDataset(gapped, { roles: intervals }, {}).warnings).toEqual([
    { code: "history-gaps", message: expect.stringContaining('row 2 ("a")') },
  ]);
});

test("periods that end the day before the next begins have no gaps", () =>
  expect(landmarks(spans(["a", 1, 30], ["a", 31, 60], ["a", 61, 70, 1]), intervals)).toEqual([
    [1, 70, 1],
    [31, 70, 1],
    [61, 70, 1],
  ]));

test("snapshots that begin late are doubted until an entry is given, and a missed one is named", () => {
  const late = spans(
    ...[...Array(12).keys()].flatMap((id) => [41, 42, 43, 44].map((to) => [id, 40, to, Number(to === 44)])),
  );
  expect(doubtsOf(readDataset(late, { roles: snapshots }, {}))).toEqual(["late-entry"]);
  const entered = { ...snapshots, entry: "from" };
  expect(codesOf(readDataset(late, { roles: entered }, {}))).toEqual([]);
  expect(landmarks(late, entered)[0]).toEqual([40, 44, 1]);
  expect(codesOf(readDataset(late.toSpliced(1, 1), { roles: entered }, {}))).toEqual(["history-gaps"]);
});

test.each([
  ["an overlap", spans(["a", 0, 3], ["a", 2, 5, 1]), intervals, "overlaps"],
  ["a snapshot twice", spans(["a", 0, 3], ["a", 0, 3, 1]), snapshots, "overlap"],
  ["a row after the event", spans(["a", 0, 3, 1], ["a", 3, 5]), intervals, "after its subject's event"],
  [
    "repeated events",
    spans(["a", 0, 3, 1], ["a", 3, 5, 1]),
    snapshots,
    /repeated events.*time to the first.*`cluster`/,
  ],
  ["no subject", spans(["a", 0, 3, 1], [null, 3, 5]), intervals, "its subject"],
  [
    "a subject in two clusters",
    spans(["a", 0, 3], ["a", 3, 5, 1]),
    { ...snapshots, cluster: "from" },
    "changes",
  ],
])("%s is refused with its row", (_, some, options, phrase) =>
  expectError(() => readDataset(some, { roles: options }, {}), "bad-value", "row 2", phrase),
);

test.each(["count", "censoringTime", "entry"])("subject with %s is refused by name", (name) =>
  expectError(
    () => readDataset(rows, { roles: { ...intervals, [name]: name === "entry" ? 0 : "other" } }, {}),
    "bad-option",
    "`subject`",
    `\`${name}\``,
  ),
);

test("plain survival data takes an entry, but no histories", () => {
  expect([...toSurvivalData(rows, { time: "to", event: "event", entry: "from" }).data.entry]).toEqual([
    0, 2, 5, 0, 3, 0,
  ]);
  return expectError(() => toSurvivalData(rows, intervals), "bad-option", "`subject`");
});
