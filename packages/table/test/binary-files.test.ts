import { readFileSync } from "node:fs";
import { parseTable, toSurvivalData } from "@tcsurv/table";
import { expect, test } from "vitest";
import { codesOf, expectError } from "../../../test/support/expect.ts";
import { gridOf, patients, workbook } from "../../../test/support/files.ts";

const fixture = (name) => readFileSync(`test/fixtures/files/${name}`);
const columnsOf = async (content) => {
  const table = await parseTable(content);
  return Object.fromEntries(table.names.map((name) => [name, [...table].map((row) => row[name])]));
};
const days = ["2020-02-29T00:00:00.000Z", null, "1950-01-01T00:00:00.000Z"];
const moments = ["2020-01-01T06:30:00.000Z", null, "1969-12-31T23:00:00.000Z"];

test.each([..."none snappy gzip brotli zstd lz4".split(" ").map((name) => `arrow-${name}`), "duckdb"])(
  "%s.parquet keeps its types and nulls",
  async (name) => {
    expect(await columnsOf(fixture(`${name}.parquet`))).toEqual({
      name: ["Łódź", null, "oslo"],
      count: [1, null, 2 ** 40],
      single: [0.1, null, -2.5],
      money: [12.34, null, -0.05],
      flag: ["true", null, "false"],
      day: days,
      moment: moments,
      lasted: [1.5, null, 40],
    });
  },
);

test.each(["v5.xpt", "v8.xpt"])("%s keeps its numbers, dates and gaps", async (name) => {
  expect(await columnsOf(fixture(name))).toEqual({
    NAME: ["Łódź", null, "oslo"],
    AVAL: [0.1, null, -1234567.25],
    DAY: days,
    MOMENT: moments,
    ROW: [1, 2, 3],
  });
});

test.each(["v5.xpt", "duckdb.parquet", "xlsxwriter.xlsx"])("%s is refused when cut short", (name) =>
  expectError(() => parseTable(fixture(name).subarray(0, -90)), "bad-file"),
);

test("a workbook with a chart, a hidden sheet, merged cells, 1904 dates, durations and formulas never calculated", async () => {
  const bytes = fixture("xlsxwriter.xlsx");
  expect(await columnsOf(bytes)).toEqual({
    site: ["oslo", "oslo"],
    day: [days[0], days[2]],
    lasted: [36, 1.5],
    twice: ["#UNCALCULATED!", "#UNCALCULATED!"],
  });
  expect(codesOf(await parseTable(bytes))).toEqual(["other-sheets", "time-unit", "formula-cells"]);
});

const header = '<row><c t="inlineStr"><is><t>a</t></is></c><c t="inlineStr"><is><t>b</t></is></c></row>';
const pair = "<row><c><v>1</v></c><c><v>2</v></c></row>";

test.each(
  Object.entries({
    "no addresses": "",
    "a styled empty row at the end": '<row r="1048576" s="1" customFormat="1"><c r="A1048576" s="1"/></row>',
    "a styled cell in the far corner": '<row r="1048576"><c r="XFD1048576" s="1"/></row>',
  }),
)("a sheet with %s is read", async (_, rest) => {
  expect(await columnsOf(workbook({ s: header + pair + pair + rest }))).toEqual({ a: [1, 1], b: [2, 2] });
});

test("an error cell is no gap, unless it is declared one", async () => {
  const grid = gridOf(patients());
  grid[3][3] = "#DIV/0!";
  const table = await parseTable(workbook({ s: grid }));
  const columns = { time: "days", event: "died" };
  await expectError(() => toSurvivalData(table, columns), "bad-value", '"#DIV/0!" on row 4');
  expect(codesOf(toSurvivalData(table, { ...columns, missing: ["#DIV/0!"] }))).toContain("missing");
});

test("a footer is no case", async () => {
  const table = await parseTable(workbook({ s: [...gridOf(patients(5)), [], ["Source: registry"]] }));
  expect([...table]).toEqual(patients(5));
  expect(codesOf(table)).toEqual(["skipped-lines"]);
});
