import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { streamFile } from "@tcsurv/table/node-internal";
import fc from "fast-check";
import { parquetMetadata, parquetRead } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import Papa from "papaparse";
import { describeData, parseTable } from "tcsurv";
import { expect, test } from "vitest";
import { temporaryFolder, workbook } from "../../../test/support/files.ts";
import { encoded } from "../src/node/encoded.ts";

const folder = temporaryFolder();
const fixture = (name) => readFileSync(`test/fixtures/files/${name}`);

/** What `predict` does with a file or a folder, with 1 for every bound. */
async function writtenFrom(path, format) {
  async function* parts() {
    for await (const table of streamFile(path, {})) {
      const added = Array.from({ length: table.length }, () => [1]);
      yield { table, header: [...table.names, "lower_bound"], added };
    }
  }
  const chunks = [];
  for await (const chunk of encoded(parts(), format)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

function written(content, format) {
  writeFileSync(join(folder, "input"), content);
  return writtenFrom(join(folder, "input"), format);
}

const bufferOf = (bytes) => new Uint8Array(bytes).buffer;
const parquetRows = (bytes) =>
  new Promise((onComplete, reject) =>
    parquetRead({ file: bufferOf(bytes), utf8: false, onComplete }).catch(reject),
  );
const schemaOf = (bytes) => parquetMetadata(bufferOf(bytes)).schema.slice(1);

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const codes = [
  "250.10",
  "250.1",
  "12E3",
  "007",
  "1,5",
  "1.200",
  "NA",
  "null",
  "TRUE",
  "true",
  "-0",
  "1e400",
  "7",
  " 7 ",
  "5%",
];
// A leading sign of a formula gets an apostrophe in CSV, on purpose.
const words = fc
  .string({ unit: fc.constantFrom(...'ab1 ,;"\\\né😀'), minLength: 1 })
  .map((word) => `w${word}`);

/** Each kind of value: as text, and how Parquet and JSON hold that text. */
const kinds = [
  { texts: fc.oneof(fc.constantFrom(...codes), words), type: "STRING", stored: String, json: JSON.stringify },
  { texts: fc.constantFrom("1", "2.5", "250.10"), type: "STRING", stored: String, json: JSON.stringify },
  { texts: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String), type: "INT64", stored: BigInt, json: String },
  { texts: fc.integer().map(String), type: "INT32", stored: Number, json: String },
  {
    texts: fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map(String),
    type: "DOUBLE",
    stored: Number,
    json: String,
  },
  { texts: fc.boolean().map(String), type: "BOOLEAN", stored: (text) => text === "true", json: String },
  {
    texts: fc.uint8Array({ maxLength: 5 }).map((bytes) => `ff${hex(bytes)}`),
    type: "BYTE_ARRAY",
    stored: (text) => new Uint8Array(Buffer.from(text, "hex")),
    json: JSON.stringify,
  },
];

const tables = fc.integer({ min: 1, max: 5 }).chain((length) =>
  fc
    .array(
      fc
        .constantFrom(...kinds)
        .chain((kind) =>
          fc
            .array(fc.option(kind.texts), { minLength: length, maxLength: length })
            .map((values) => ({ ...kind, values })),
        ),
      { minLength: 1, maxLength: 3 },
    )
    .map((columns) =>
      // The first has no gaps, so that no row is blank.
      [{ ...kinds[3], values: Array.from({ length }, (_, row) => String(row)) }, ...columns].map(
        (column, j) => ({
          ...column,
          name: ["row", "__proto__", "a.b", "last"][j],
        }),
      ),
    ),
);

const gridOf = (columns) => [
  columns.map(({ name }) => name),
  ...columns[0].values.map((_, row) => columns.map(({ values }) => values[row] ?? "")),
];
const objectsOf = (columns) =>
  columns[0].values.map(
    (_, row) =>
      `{${columns.map(({ name, values, json }) => `"${name}": ${values[row] === null ? null : json(values[row])}`)}}`,
  );

const inputs = {
  csv: (columns) => Papa.unparse(gridOf(columns), { newline: "\n" }),
  workbook: (columns) => workbook({ sheet: gridOf(columns) }),
  json: (columns) => `[${objectsOf(columns)}]`,
  jsonl: (columns) => objectsOf(columns).join("\n"),
  parquet: (columns) =>
    new Uint8Array(
      parquetWriteBuffer({
        columnData: columns.map(({ name, type, values, stored }) => ({
          name,
          type,
          data: values.map((text) => (text === null ? null : stored(text))),
        })),
      }),
    ),
};

/** The header and the rows as text, by other readers than ours. */
const outputs = {
  csv: (bytes) => Papa.parse(String(bytes), { delimiter: ",", skipEmptyLines: true }).data,
  jsonl(bytes) {
    const quoted = String(bytes).replace(/"(?:[^"\\]|\\.)*"|[-\d][^,}]*/g, (token) =>
      token[0] === '"' ? token : `"${token}"`,
    );
    const rows = quoted
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    return [
      Object.keys(rows[0]),
      ...rows.map((row) => Object.values(row).map((value) => String(value ?? ""))),
    ];
  },
  parquet: async (bytes) => [
    schemaOf(bytes).map(({ name }) => name),
    ...(await parquetRows(bytes)).map((row) =>
      row.map((value) => (value instanceof Uint8Array ? hex(value) : String(value ?? ""))),
    ),
  ],
};

test.each(Object.keys(inputs).flatMap((from) => Object.keys(outputs).map((to) => [from, to])))(
  "any column of %s comes back equal in %s",
  (from, to) =>
    fc.assert(
      fc.asyncProperty(tables, async (columns) => {
        const rows = await outputs[to](await written(inputs[from](columns), to));
        expect(rows.map((cells) => cells.slice(0, -1))).toEqual(gridOf(columns));
      }),
      { numRuns: 25, seed: 1 },
    ),
);

const keysAsJson =
  '{"unsigned":18446744073709551615,"decimal":12345678901234567891.10,"bytes":"fffe","fixed":"6162","undeclared":"oslo","__proto__":"","day":"2020-02-29","local":"2020-09-13T12:26:40.123456789","zoned":"2020-09-13T12:26:40.123456Z","lasted":1.5,"nested":{"4611686018427387905":[{"on":"1950-01-01"},null]},"lower_bound":1}\n' +
  '{"unsigned":null,"decimal":-0.05,"bytes":"6162","fixed":null,"undeclared":null,"__proto__":null,"day":null,"local":"1969-12-31T23:59:59.999999999","zoned":null,"lasted":null,"nested":{},"lower_bound":1}\n';

test("what pyarrow wrote keeps every digit in text", async () => {
  expect(String(await written(fixture("keys.parquet"), "jsonl"))).toBe(keysAsJson);
  expect(String(await written(fixture("keys.parquet"), "csv"))).toMatch(
    "\n18446744073709551615,12345678901234567891.10,fffe,6162,oslo,,2020-02-29,2020-09-13T12:26:40.123456789,",
  );
});

test.each(["keys.parquet", "int96.parquet", "duckdb.parquet"])(
  "%s keeps its schema and values in Parquet",
  async (name) => {
    const copy = await written(fixture(name), "parquet");
    const declared = (bytes) =>
      schemaOf(bytes).map(({ logical_type, ...rest }) =>
        logical_type?.type === "INTEGER" ? rest : { ...rest, logical_type },
      );
    expect(declared(copy).slice(0, -1)).toEqual(declared(fixture(name)));
    expect(String(await written(copy, "csv")).replace(/,(1|lower_bound)$/gm, "")).toBe(
      String(await written(fixture(name), "csv")),
    );
  },
);

test("JSON keeps its numbers as written, and an empty text apart from a gap", async () => {
  const lines = [
    '{"a":1.0,"b":"","c":[1e3,-0,{"d":12345678901234567891}],"e":1',
    '{"a":2.50,"b":null,"c":null,"e":"1"',
  ];
  const file = lines.map((line) => `${line}}\n`).join("");
  expect(String(await written(file, "jsonl"))).toBe(
    lines.map((line) => `${line},"lower_bound":1}\n`).join(""),
  );
  expect((await parquetRows(await written(file, "parquet"))).map(([a, b, , e]) => [a, b, e])).toEqual([
    [1, "", 1],
    [2.5, null, "1"],
  ]);
});

test("the last row of a long text file can still change a column's type in Parquet", async () => {
  const lines = Array.from({ length: 30_000 }, (_, row) => `${row},${row},${row},\n`);
  const rows = await parquetRows(await written(`a,b,c,d\n${lines.join("")}1,12.5,250.10,7\n`, "parquet"));
  expect(rows).toHaveLength(30_001);
  expect(rows[5]).toEqual([5n, 5, "5", null, 1]);
  expect(rows.at(-1)).toEqual([1n, 12.5, "250.10", 7n, 1]);
});

test("the files of a folder may store one column in different ways", async () => {
  mkdirSync(join(folder, "table"));
  for (const scale of [1, 3]) {
    const amount = { name: "amount", type: "INT64", converted_type: "DECIMAL", scale, precision: 9 };
    const schema = [
      { name: "root", num_children: 1 },
      { ...amount, repetition_type: "OPTIONAL" },
    ];
    const file = parquetWriteBuffer({ schema, columnData: [{ name: "amount", data: [125n] }] });
    writeFileSync(join(folder, "table", `${scale}.parquet`), new Uint8Array(file));
  }
  expect(await parquetRows(await writtenFrom(join(folder, "table"), "parquet"))).toEqual([
    [12.5, 1],
    [0.125, 1],
  ]);
});

test("columns with no name, or the same one, stay apart", async () => {
  expect(String(await written("a,,a,b\nx,y,z,1\n", "jsonl"))).toBe(
    '{"a":"x","column 2":"y","a column 3":"z","b":1,"lower_bound":1}\n',
  );
});

test("64-bit identifiers in JSON are as many clusters as small ones", async () => {
  const medianWith = async (first) => {
    const lines = Array.from({ length: 60 }, (_, i) => `{"id":${first + BigInt(i >> 2)},"t":${i + 1},"e":1}`);
    const table = await parseTable(lines.join("\n"));
    return (await describeData(table, { time: "t", event: "e", cluster: "id" })).overall.median;
  };
  expect(await medianWith(-1234567890123456000n)).toEqual(await medianWith(0n));
});

test("Parquet is read without WebAssembly", () => {
  const script = `const { readTable } = await import("@tcsurv/table/node");
    for (const name of ["snappy", "zstd"]) console.log((await readTable(\`test/fixtures/files/arrow-\${name}.parquet\`)).length);`;
  const flags = ["--no-expose-wasm", "--input-type=module", "--eval", script];
  expect(spawnSync(process.execPath, flags, { encoding: "utf8" }).stdout).toBe("3\n3\n");
});
