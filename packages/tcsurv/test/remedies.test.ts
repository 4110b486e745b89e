import { cox, fit, kaplanMeier, renameOptions } from "tcsurv";
import { expect, test } from "vitest";
import { patients } from "../../../test/support/files.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), threads: 1 };
const columns = { time: "days", event: "died", strict: true };
const rows = patients(120);
const changed = (change) => rows.map((row, i) => ({ ...row, ...change(row, i) }));

test.each([
  ["no outcome", rows, {}, undefined, { time: "days", event: "died" }],
  ["a leak", changed(({ days }) => ({ copy: days })), columns, ["copy"], { exclude: ["copy"] }],
  [
    "unknown codes",
    changed(({ died }) => ({ died: died ? "Gone" : "Here" })),
    columns,
    ["died"],
    { eventValue: "Gone" },
  ],
  [
    "a code among the times",
    changed(({ days }, i) => ({ days: i % 30 ? days : 99999 })),
    columns,
    ["days"],
    { missing: [99999] },
  ],
  [
    "two endpoints",
    changed((_, i) => ({ PARAMCD: i % 2 ? "PFS" : "OS" })),
    columns,
    ["PARAMCD"],
    { where: { PARAMCD: "OS" } },
  ],
])(
  "%s is refused with its remedy as data, and following that settles it",
  async (_, given, options, about, remedy) => {
    const error = await fit(given, { ...quick, ...options }).catch((thrown) => thrown);
    expect(error.columns).toEqual(about);
    expect(error.remedies[0]).toEqual(remedy);
    expect((await fit(given, { ...quick, ...options, ...remedy })).summary.doubts).toEqual([]);
  },
);

test("options are renamed in a message, and the user's own text is not", () => {
  const message = 'Column "a `time` \\" `time`" needs `time` or `other`.';
  expect(renameOptions(message, (option) => (option === "time" ? "--time" : undefined))).toBe(
    'Column "a `time` \\" `time`" needs --time or `other`.',
  );
});

test("only the columns that were not named are proposed", async () => {
  const remediesFor = (options) => fit(patients(), options).catch(({ remedies }) => remedies);
  expect(await remediesFor({})).toEqual([{ time: "days", event: "died" }]);
  expect(await remediesFor({ time: "age" })).toEqual([{ event: "died" }]);
});
