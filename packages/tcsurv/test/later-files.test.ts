import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import {
  cox,
  describeData,
  fit,
  kaplanMeier,
  loadModel,
  parseTable,
  predictionCsv,
  readTable,
  TcsurvError,
  writeModel,
} from "tcsurv";
import { expect, test } from "vitest";
import { customers, dated } from "../../../bench/cohorts.js";
import { codesOf, expectError } from "../../../test/support/expect.ts";
import { bin, csvOf, delimited, gridOf, temporaryFolder, workbook } from "../../../test/support/files.ts";
import { coreQuota, memoryQuota, threadsThatFit } from "../src/node/resources.ts";

const folder = temporaryFolder();
const rows = customers(400, 1).map(({ row: { joined, left, plan, use } }, i) => ({
  joined,
  left,
  income: Math.round(30_000 * Math.exp(use / 2)),
  female: i % 2,
  paid: plan === "paid",
}));
const date = (order, mark) => (iso) => iso && order.map((k) => iso.split("-")[k]).join(mark);
const written = (some, writeDate, income, paid = String) =>
  some.map((row) => ({
    ...row,
    joined: writeDate(row.joined),
    left: writeDate(row.left),
    income: income(row.income),
    paid: paid(row.paid),
  }));
const forms = {
  plain: csvOf,
  german: (some) =>
    delimited(
      gridOf(
        written(
          some,
          date([2, 1, 0], "."),
          (n) => n.toLocaleString("de"),
          (is) => (is ? "WAHR" : "FALSCH"),
        ),
      ),
      "\t",
    ),
  american: (some) => csvOf(written(some, date([1, 2, 0], "/"), (n) => n.toLocaleString("en"), Number)),
  pandas: (some) =>
    written(some, (iso) => Date.parse(iso) || null, Number, Boolean)
      .map((row) => JSON.stringify(row))
      .join("\n"),
};
const options = { ...dated, survival: cox(), censoring: kaplanMeier(), groups: "paid" };
const models = {
  plain: await fit(rows, options),
  german: loadModel(
    JSON.stringify(await fit(await parseTable(forms.german(rows), { decimal: "," }), options)),
  ),
};
const today = { survived: dated.studyEnd };
const wanted = models.plain.predict(rows, today);

test("a row gets the same prediction alone, in any part of a file and in any saved form, or else a message", () => {
  const property = fc.asyncProperty(
    fc.constantFrom("plain", "german"),
    fc.constantFrom(...Object.keys(forms)),
    fc.nat(390),
    fc.constantFrom(1, 1, 2, 9),
    async (fitted, form, first, count) => {
      const table = await parseTable(forms[form](rows.slice(first, first + count)));
      const predictions = [];
      try {
        predictions.push(...models[fitted].predict(table, today));
      } catch (error) {
        expect(error).toBeInstanceOf(TcsurvError);
        expect(form).not.toBe(fitted);
      }
      predictions.forEach(({ lowerBound, median, notes }, i) => {
        if (form !== fitted && notes.some((note) => /was read|far outside/.test(note))) return;
        expect(lowerBound).toEqual(wanted[first + i].lowerBound);
        expect(median).toEqual(wanted[first + i].median);
      });
    },
  );
  return fc.assert(property, { numRuns: 300 });
});

test("what the fit's notation decides is said, and the file's own evidence comes first", async () => {
  const predicted = async (model, cells, more) =>
    model.predict(await parseTable(`joined\tincome\tfemale\tpaid\n${cells.replaceAll(" ", "\t")}`), {
      ...today,
      ...more,
    })[0];
  const { lowerBound } = await predicted(models.plain, "2023-03-04 31204 1 true");
  expect(await predicted(models.german, "04/03/2023 31.204 1 1")).toMatchObject({
    lowerBound,
    notes: [expect.stringContaining("read as 31204"), expect.stringContaining("day first")],
  });
  expect(await predicted(models.german, "03/04/2023 31204.0 1 yes\n03/25/2023 9000 1 no")).toMatchObject({
    lowerBound,
    notes: [],
  });
  expect(await predicted(models.german, "03/04/2023 31204 1 1", { dateOrder: "mdy" })).toMatchObject({
    lowerBound,
    notes: [],
  });
  expect((await predicted(models.plain, "2023-03-04 31.204 F true")).notes).toEqual([
    expect.stringContaining("far outside"),
    expect.stringContaining('"F" was read as 0'),
  ]);
});

const lengths = [36.5, 18.25, 2];
test.each([
  ["ISO seconds", () => csvOf(lengths.map((days) => ({ t: `PT${86_400 * days}S`, e: 1 })))],
  [
    "a gzip of several members",
    () => Buffer.concat(["t,e\n36.5,1\n", "18.25,1\n2,1\n"].map((text) => gzipSync(text))),
  ],
  [
    "Parquet's times",
    () =>
      new Uint8Array(
        parquetWriteBuffer({
          columnData: [
            { name: "t", data: lengths.map((days) => BigInt(86_400e6 * days)) },
            { name: "e", data: [1, 1, 1] },
          ],
          schema: [
            { name: "root", num_children: 2 },
            { name: "t", type: "INT64", converted_type: "TIME_MICROS" },
            { name: "e", type: "INT32" },
          ].map((element, j) => (j ? { ...element, repetition_type: "REQUIRED" } : element)),
        }),
      ),
  ],
  [
    "a workbook's h:mm:ss",
    () =>
      workbook(
        {
          one: `<row r="1"><c t="inlineStr"><is><t>t</t></is></c><c t="inlineStr"><is><t>e</t></is></c></row>${lengths.map((hours) => `<row><c s="0"><v>${hours / 24}</v></c><c s="1"><v>1</v></c></row>`).join("")}`,
        },
        {
          "xl/styles.xml":
            '<styleSheet><cellXfs><xf numFmtId="21"/><xf numFmtId="0"/></cellXfs></styleSheet>',
        },
      ),
  ],
])("durations are read from %s", async (_, content) => {
  const { overall } = await describeData(await parseTable(content()), { time: "t", event: "e" });
  expect(overall.rows).toBe(3);
  expect(overall.median.estimate).toBe(18.25);
  expect(overall.followUp.longest).toBe(36.5);
});

test("midnights of another zone beside plain dates are remarked on, and long integers in a list are kept", async () => {
  const zoned = rows.map(({ joined, left }) => ({ joined, left: left && `${left}T15:00:00Z` }));
  expect(codesOf(await describeData(zoned, { ...dated, studyEnd: "2024-01-02" }))).toEqual(["time-zone"]);
  const model = await fit(
    rows.map((row) => ({ ...row, codes: [1n] })),
    { ...options, categorical: ["codes"] },
  );
  expect(predictionCsv(model, [{ ...rows[0], codes: [1n, 2n ** 60n] }])).toContain(
    '"[1,""1152921504606846976""]"',
  );
});

test("a text that is shared in the file, or a flood of empty lines, is refused and not unpacked", async () => {
  const note = "x".repeat(50_000);
  const shared = parquetWriteBuffer({ columnData: [{ name: "note", data: new Array(3000).fill(note) }] });
  writeFileSync(join(folder, "shared.parquet"), new Uint8Array(shared));
  expect(run("describe shared.parquet --time t --event e", ["--max-old-space-size=200"]).stderr).toContain(
    "[too-large]",
  );
  await expectError(() => parseTable(gzipSync(`t,e\n${"\n".repeat(2e7)}`)), "too-large", "empty lines");
});

function run(command, flags = []) {
  return spawnSync(process.execPath, [...flags, bin, ...command.split(" ")], {
    cwd: folder,
    encoding: "utf8",
  });
}

test("a partitioned folder is scored to Parquet and JSON Lines, with its types", async () => {
  await writeModel(join(folder, "model.json"), models.plain);
  const parts = ["Köln", "a/b"].map((site, k) =>
    rows
      .slice(3 * k, 3 * k + 3)
      .map((row, i) => ({ ...row, site, id: 2n ** 60n + BigInt(i), code: `00${i}` })),
  );
  for (const part of parts) {
    const path = join(folder, "table", `site=${encodeURIComponent(part[0].site)}`);
    const columnData = Object.entries({
      id: "INT64",
      code: "STRING",
      income: "INT32",
      female: "INT32",
      paid: "BOOLEAN",
      joined: "TIMESTAMP",
    }).map(([name, type]) => ({
      name,
      type,
      data: part.map((row) => (name === "joined" ? new Date(row.joined) : row[name])),
    }));
    mkdirSync(path, { recursive: true });
    writeFileSync(join(path, "part-0.parquet"), new Uint8Array(parquetWriteBuffer({ columnData })));
  }
  writeFileSync(join(folder, "table/_SUCCESS"), "");
  const bounds = models.plain.lowerBound(rows);
  const expected = parts.flat().map(({ id, code, paid, site, joined }, i) => ({
    id,
    code,
    paid,
    site,
    joined: new Date(joined),
    lower_bound: bounds[i],
    notes: null,
  }));

  expect(run("predict model.json table --out scored.parquet").status).toBe(0);
  expect(
    await parquetReadObjects({ file: new Uint8Array(readFileSync(join(folder, "scored.parquet"))).buffer }),
  ).toMatchObject(expected);
  const [line] = run("predict model.json table --format jsonl --where site!=Köln").stdout.split("\n");
  expect(line).toMatch('{"id":1152921504606846976,"code":"000",');
  expect(JSON.parse(line)).toMatchObject({
    site: "a/b",
    paid: rows[3].paid,
    income: rows[3].income,
    lower_bound: bounds[3],
  });

  writeFileSync(join(folder, "export.csv"), csvOf(rows));
  expect(run("forecast model.json export.csv --within 30 --out outlook.parquet").stdout).toMatch(
    /^Of the \d+ cases at risk/,
  );
  const outlook = [...(await readTable(join(folder, "outlook.parquet")))];
  expect(outlook.map(({ lower_bound_date }) => lower_bound_date)).toEqual(
    models.plain.forecast(rows, { within: [30] }).cases.map((one) => new Date(one.date).toJSON()),
  );
});

test("a model that the heap could not hold is refused", () => {
  writeFileSync(join(folder, "large.json"), `[${"[0],".repeat(5e6)}0]`);
  expect(run("predict large.json export.csv", ["--max-old-space-size=100"]).stderr).toContain("[too-large]");
});

test("threads follow a container's quota and a limit on address space", () => {
  const from = (files) => (path) => files[path] ?? "";
  const nested = {
    "/proc/self/cgroup": "0::/a/b\n",
    "/sys/fs/cgroup/a/cpu.max": "150000 100000\n",
    "/sys/fs/cgroup/a/b/cpu.max": "max 100000\n",
  };
  const older = {
    "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
  };
  expect([nested, older, {}].map((files) => coreQuota(from(files)))).toEqual([2, 3, Infinity]);
  const limited = {
    "/proc/self/limits": "Max address space         3000000000   unlimited  bytes",
    "/proc/self/status": "VmSize:\t 1000000 kB",
  };
  expect([limited, {}].map((files) => threadsThatFit(from(files)))).toEqual([2, Infinity]);
});

test("threads follow a container's memory, and the tightest of nested groups in either version", () => {
  const read = (files) => (path) => files[path] ?? "";
  const newer = read({
    "/proc/self/cgroup": "0::/a/b\n",
    "/sys/fs/cgroup/a/memory.max": `${2 ** 30}\n`,
    "/sys/fs/cgroup/a/b/memory.max": "max\n",
  });
  expect(memoryQuota(newer)).toBe(2);
  const older = read({
    "/proc/self/cgroup": "5:cpuset:/other\n4:cpu,cpuacct:/docker/1/job/step\n3:memory:/job/step\n",
    "/proc/self/mountinfo":
      "30 25 0:26 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n" +
      "31 25 0:27 /docker/1 /sys/fs/cgroup/cpu,cpuacct rw master:9 - cgroup cgroup rw,cpu,cpuacct\n",
    "/sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us": "250000\n",
    "/sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us": "100000\n",
    "/sys/fs/cgroup/cpu,cpuacct/job/step/cpu.cfs_quota_us": "-1\n",
    "/sys/fs/cgroup/cpu,cpuacct/job/step/cpu.cfs_period_us": "100000\n",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
    "/sys/fs/cgroup/memory/job/step/memory.limit_in_bytes": `${2 ** 31}\n`,
  });
  expect(coreQuota(older)).toBe(3);
  expect(memoryQuota(older)).toBe(5);
  expect(memoryQuota(read({}))).toBe(Infinity);
});
