import { gzipSync } from "node:zlib";
import { csvLine } from "@tcsurv/dataset/internal";
import { parseTable, toSurvivalData } from "@tcsurv/table";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { codesOf, expectError } from "../../../test/support/expect.ts";
import { csvOf, delimited, gridOf, patients, workbook } from "../../../test/support/files.ts";

const rows = patients();
const grid = gridOf(rows);
const [names, ...body] = grid;
const columns = { time: "days", event: "died" };
const rowsOf = async (content, options) => [...(await parseTable(content, options))];
const changed = (change) => [names, ...rows.map((row, i) => Object.values({ ...row, ...change(row, i) }))];
const german = changed(({ days, dose }) => ({
  days: days.toLocaleString("de-DE"),
  dose: dose.toLocaleString("de-DE"),
}));
const utf16 = (text) => Buffer.from(text, "utf16le");
const byColumn = (pack) =>
  JSON.stringify(Object.fromEntries(names.map((name) => [name, pack(rows.map((row) => row[name]))])));

test.each(
  Object.entries({
    "German Excel": Buffer.from(
      delimited(
        [["Studie 12, März", "", "", "", ""], ["", "", "", "", ""], ...german, ["", "", "", "", ""]],
        ";",
        "\r\n",
      ),
      "latin1",
    ),
    "many empty lines first": "\n".repeat(150) + csvOf(rows),
    "a sep= line": `sep=;\n${delimited(german, ";")}`,
    "UTF-16 with tabs": utf16(`\ufeff${delimited(grid, "\t", "\r\n")}`),
    "big-endian UTF-16 with no mark": utf16(delimited(grid)).swap16(),
    "pipes and old Mac line ends": delimited(grid, "|", "\r"),
    "typed by hand": `\ufeff${delimited([
      [" Days ", "Died", "age", "dose", "site"],
      ...changed(({ days, died, site }, i) => ({
        days: days.toLocaleString("en-US"),
        died: [
          ["no", "N"],
          ["Yes", " y"],
        ][died][i % 2],
        site: i % 3 ? site.normalize("NFD") : `${site.toUpperCase()} `,
      })).slice(1),
    ])}`,
    "R's write.csv": delimited(
      changed(({ died }) => ({ died: died ? "TRUE" : "FALSE" })).map((cells, i) => [i || "", ...cells]),
    ),
    "R's write.table": delimited(
      grid.map((cells, i) => (i ? [i, ...cells] : cells)),
      "\t",
    ),
    "pandas, with floats and an old index": delimited(
      changed(({ died, age }) => ({ died: died.toFixed(1), age: age.toFixed(1) })).map((cells, i) => [
        i ? (i * 7) % 241 : "Unnamed: 0",
        ...cells,
      ]),
    ),
    "empty rows and columns": delimited(
      grid.flatMap((cells, i) => [["", ...cells.toSpliced(2, 0, ""), ""], ...(i % 50 ? [] : [[]])]),
    ),
    "trailing delimiters on the rows only": delimited([names, ...body.map((cells) => [...cells, ""])]),
    "notes above and below": `# exported 2020-01-01\nSource,registry\n\n${csvOf(rows)}(240 rows)\n`,
    "currency and spaces": delimited(
      changed(({ dose, days }) => ({ dose: `$${dose}`, days: days.toLocaleString("fr-FR") })),
    ),
    "words for the outcome": delimited(changed(({ died }) => ({ died: died ? "Dead" : "alive" }))),
    "columns aligned by spaces": grid
      .map((cells) => `${cells.map((cell) => String(cell).padStart(12)).join("")}\n`)
      .join(""),
    "R's write.table with its defaults": grid
      .map(
        (cells, i) =>
          `${(i ? [String(i), ...cells] : cells).map((cell) => JSON.stringify(cell)).join(" ")}\n`,
      )
      .join(""),
    "comment lines of the table's width": `${"#a,b,c,d,e\n".repeat(3)}${csvOf(rows)}`,
    gzip: gzipSync(csvOf(rows)),
    xlsx: workbook({ empty: [], data: [["A title"], [], ...grid] }),
    JSON: JSON.stringify(rows, null, 1),
    "JSON in a wrapper": JSON.stringify({ count: 240, data: rows }),
    "JSON by column": byColumn((values) => values),
    "pandas JSON": byColumn((values) => ({ ...values })),
    "pandas split JSON": JSON.stringify({ columns: names, data: body }),
    "JSON Lines": rows.map((row) => JSON.stringify(row)).join("\r\n"),
  }),
)("%s gives the data of the clean rows", async (_, content) => {
  expect(toSurvivalData(await parseTable(content), columns).data).toEqual(toSurvivalData(rows, columns).data);
});

test("a clean file draws no warning, and skipped lines do", async () => {
  expect(toSurvivalData(await parseTable(csvOf(rows)), columns).warnings).toEqual([]);
  expect((await parseTable(`Title\n${csvOf(rows)}The end\n`)).warnings.map(({ message }) => message)).toEqual(
    [
      'Skipped 1 line above the header, from line 1: "Title".',
      'Skipped 1 line below the data, from line 243: "The end".',
    ],
  );
});

test("`skip` passes over lines that look like the table", async () => {
  expect(await rowsOf("x,y\n7,8\na,b\n1,2\n", { skip: 2 })).toEqual([{ a: 1, b: 2 }]);
  expect(await rowsOf(workbook({ s: [["x"], [7], ["a"], [1]] }), { skip: 2 })).toEqual([{ a: 1 }]);
});

test("a total row is named as one", async () => {
  const total = (name) => rows.reduce((sum, row) => sum + row[name], 0);
  const table = await parseTable(`${csvOf(rows)}${total("days")},${total("died")},,,Total\n`);
  await expectError(() => toSurvivalData(table, columns), "bad-value", /total/i, "line 242");
});

test.each([
  ["shift_jis", ["札幌", "大阪", "東京", "名古屋"], "8e44967920 91e58de320 938c8b9e20 96bc8cc389ae"],
  [
    "windows-1250",
    ["Łódź", "Kraków", "Gdańsk", "Poznań"],
    "a3f3649f20 4b72616bf37720 476461f1736b20 506f7a6e61f1",
  ],
])("%s is recognised", async (_, cities, hex) => {
  const lines = hex.split("20 ").flatMap((city) => [Buffer.from(city, "hex"), Buffer.from(",1\n")]);
  expect((await rowsOf(Buffer.concat([Buffer.from("city,n\n"), ...lines]))).map(({ city }) => city)).toEqual(
    cities,
  );
});

test("random tables come back whole in every dialect, however the bytes arrive", () => {
  const text = fc
    .string({ unit: fc.constantFrom(..."aé ,;|\t\"'\n"), maxLength: 6 })
    .map((rest) => `x${rest}`);
  const row = fc.record(
    { count: fc.integer(), size: fc.integer().map((value) => (10 * value + 5) / 100), note: text, tag: text },
    { noNullPrototype: true },
  );
  const encoders = [
    (content) => Buffer.from(content),
    (content) => utf16(`\ufeff${content}`),
    (content) => Buffer.from(content, "latin1"),
    gzipSync,
  ];
  const dialect = fc.tuple(
    fc.constantFrom(",", ";", "\t", "|"),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom(".", ","),
    fc.constantFrom(...encoders),
  );
  return fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 1 }),
      dialect,
      fc.integer({ min: 1, max: 40 }),
      async (table, [delimiter, lineEnd, mark, encode], size) => {
        const bytes = encode(
          delimited(
            gridOf(table.map((cells) => ({ ...cells, size: String(cells.size).replace(".", mark) }))),
            delimiter,
            lineEnd,
          ),
        );
        async function* pieces() {
          for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
        }
        expect(await rowsOf(pieces())).toEqual(table);
      },
    ),
    { numRuns: 400 },
  );
});

test("a code page is recognised however late its first accent comes", async () => {
  const table = await parseTable(
    Buffer.concat([
      Buffer.from(`site,n\n${"oslo,1\n".repeat(100_000)}`),
      Buffer.of(0x80, 0x20, 0x9a),
      Buffer.from(",2\n"),
    ]),
  );
  expect([...table.slice(-1)]).toEqual([{ site: "€ š", n: 2 }]);
  expect(codesOf(table)).toEqual(["encoding"]);
});

test("Cyrillic is told from Western accents, and the encoding can be given", async () => {
  const cities = [
    "москва",
    "санкт петербург",
    "новосибирск",
    "нижний новгород",
    "ростов на дону",
    "красноярск",
    "воронеж",
    "пермь",
  ];
  const bytes = Uint8Array.from(`city\n${cities.join("\n")}\n`, (letter) =>
    letter < "а" ? letter.charCodeAt(0) : letter.charCodeAt(0) - 0x350,
  );
  expect(await rowsOf(bytes)).toEqual(cities.map((city) => ({ city })));
  expect(await rowsOf(Uint8Array.of(97, 10, 0xb3), { encoding: "windows-1250" })).toEqual([{ a: "ł" }]);
});

test.each([
  ['a,b\n"1,204",1\n530,2\n', [1204, 530]],
  ["a,b\n1.204,1\n530,2\n", [1.204, 530]],
  ["a;b\n1.204;1,5\n530;2\n", [1204, 530]],
  ["a;b\n1,204;1,5\n530;2\n", [1.204, 530]],
  ["a;b\n1.204,5;1\n-3;2\n", [1204.5, -3]],
  ["a\n1,5\n\n2,25\n", [1.5, null, 2.25]],
  ["a,b\n7.3%,1\n50 %,2\n", [0.073, 0.5]],
  ["a,b\n−2,1\n1E3,2\n.5,3\n1'200,4\n", [-2, 1000, 0.5, 1200]],
  ["a,b\nNA,1\n#N/A,2\n.,3\nnull,4\n", [null, null, null, null]],
  ["a,b\n[Not Available],1\n'--,2\n[Not Applicable],3\n4,4\n", [null, null, null, 4]],
  ['{"a":NaN}\n{"a":"a NaN"}\n', [null, "a NaN"]],
  ["a,b\n0x10,1\n1-2,2\n", ["0x10", "1-2"]],
])("the numbers in %j are %j", async (content, values) => {
  expect((await rowsOf(content)).map(({ a }) => a)).toEqual(values);
});

test.each(["a;b\n1.204;1\n530;2\n", "a\tb\n1,204\t1\n530\t2\n"])(
  "%j is ambiguous until the decimal mark is given",
  async (content) => {
    await expectError(() => rowsOf(content), "ambiguous-number", "line 2", "`decimal`");
    const values = await Promise.all(
      [".", ","].map(async (decimal) => (await rowsOf(content, { decimal }))[0].a),
    );
    expect(values.sort()).toEqual([1.204, 1204]);
  },
);

test.each([
  ["", "bad-file", "empty"],
  ['a,b\n"two\nlines",2\n3\n4,5\n', "bad-file", "line 4 has 1"],
  ["a,b\n1,2\n3,4,5\n", "bad-file", "line 3 has 3"],
  ['a,b\n1,2\n"open,4\n5,6\n', "bad-file", "line 3"],
  ['[{"a":1},', "bad-file", "not valid JSON"],
  ['{"a":1}\n{"a":\n', "bad-file", "Line 2"],
  ['[{"a":1},3]', "bad-data", "row 2"],
  [Buffer.concat([Buffer.from("site\nzürich\nköln\n"), Buffer.of(0xff, 10)]), "bad-file", "not valid utf-8"],
  [zipSync({ "content.xml": Buffer.from("<a/>") }), "bad-file", "--convert-to xlsx data.ods"],
  ["$FL2@(#) SPSS DATA FILE", "bad-file", "read_sav"],
  ["<stata_dta><header>", "bad-file", "read_dta"],
  [gzipSync(Buffer.from("580a000000030004", "hex")), "bad-file", "readRDS"],
  ["ARROW1\0\0", "bad-file", "read_feather"],
  ["% notes\n@RELATION cases\n", "bad-file", "read.arff"],
  [Buffer.from(`${"00".repeat(12)}c2ea8160b31411cf`, "hex"), "bad-file", "read_sas"],
  [Uint8Array.of(1, 2, 0, 0, 7), "bad-file", "not a text file"],
  [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), "bad-file", ".xls"],
  [Uint8Array.of(0x50, 0x4b, 3, 4, 9), "bad-file", "zip"],
  [gzipSync(csvOf(rows)).subarray(0, 900), "bad-file", "cut short"],
  [`a,b\n1,${"x".repeat(100_001)}\n`, "too-large", "in a cell"],
  [`a,b\n1,"${"x".repeat(11_000_000)}`, "too-large", "line 2"],
  [Array.from({ length: 10_001 }, (_, j) => `c${j}`).join(), "too-large", "10,000 columns"],
])("bad file %# is refused with its cause", (content, code, phrase) =>
  expectError(() => parseTable(content), code, phrase),
);

test("a sheet is chosen by name or number", async () => {
  const bytes = workbook({ first: [["a"], [1]], second: [["a"], [2]] });
  expect(codesOf(await parseTable(bytes))).toEqual(["other-sheets"]);
  const first = await parseTable(bytes);
  await expectError(
    () => toSurvivalData(first, { time: "days", event: "died" }),
    "missing-column",
    '`sheet` for "second"',
  );
  for (const sheet of ["Second", 2]) expect(await rowsOf(bytes, { sheet })).toEqual([{ a: 2 }]);
  await expectError(() => parseTable(bytes, { sheet: "third" }), "bad-option", '"first" and "second"');
});

test("__proto__ is just a column", async () => {
  for (const content of ["__proto__,constructor\n1,2\n", '[{"__proto__":1,"constructor":2}]']) {
    expect((await rowsOf(content)).map(Object.entries)).toEqual([
      [
        ["__proto__", 1],
        ["constructor", 2],
      ],
    ]);
  }
});

test("a formula stays text in the CSV that we write, and a negative number stays a number", () => {
  expect(csvLine(["=1+1", " @cmd", "-2+3", "-4.5", "+7", 'a"b', "x;=y", -1])).toBe(
    `'=1+1,' @cmd,'-2+3,-4.5,+7,"a""b","x;=y",-1\n`,
  );
});
