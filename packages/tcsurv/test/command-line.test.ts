import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { drawSample, setting } from "@tcsurv/studies";
import { cox, fit, parseTable } from "tcsurv";
import { beforeAll, expect, test, vi } from "vitest";
import { expectError } from "../../../test/support/expect.ts";
import { bin, csvOf, patients, temporaryFolder } from "../../../test/support/files.ts";
import { learnersFrom } from "../src/cli/learner-text.ts";

const cwd = temporaryFolder();
const read = (name) => readFileSync(join(cwd, name), "utf8");
const write = (name, content) => writeFileSync(join(cwd, name), content);
const run = (line, { input, node = [] } = {}) =>
  spawnSync(process.execPath, [...node, bin, ...line.split(" ")], {
    cwd,
    input,
    encoding: "utf8",
    maxBuffer: 1e9,
  });

const rows = patients();
const columns = "--time days --event died";
const quick = "--survival cox --censoring cox";

beforeAll(() => {
  write("data.csv", csvOf(rows));
  write("negative.csv", csvOf(rows.with(16, { ...rows[16], days: -4 })));
  write("none.csv", csvOf(rows.map((row) => ({ ...row, died: 0 }))));
  write("coded.csv", csvOf(rows.map((row) => ({ ...row, died: row.died + 1 }))));
  symlinkSync(join(cwd, "data.csv"), join(cwd, "link.csv"));
  expect(run(`fit data.csv ${columns} ${quick} --out model.json --report fit.html`)).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringContaining("With 95% confidence, at least 90%"),
  });
});

test("predict gives the library's numbers, after the input's columns", async () => {
  const model = await fit(rows, { time: "days", event: "died", survival: cox(), censoring: cox() });
  const table = await parseTable(
    run("predict model.json - --times 365", { input: gzipSync(csvOf(rows)) }).stdout,
  );
  expect(table.names).toEqual([
    ...Object.keys(rows[0]),
    "lower_bound",
    "limited_by",
    "median",
    "survival_365",
    "notes",
  ]);
  expect([...table].map((row) => [row.lower_bound, row.survival_365])).toEqual(
    model
      .predict(rows, { times: [365] })
      .map(({ lowerBound, survival }) => [lowerBound, Number(survival[0].toPrecision(6))]),
  );
  expect(run("predict model.json -", { input: "site,dose,age\n" }).stdout).toBe(
    "site,dose,age,lower_bound,limited_by,median,notes\n",
  );
});

test.each([
  [`absent.csv ${columns}`, "no such file"],
  ["data.csv --time dayz --event died", 'Did you mean "days"'],
  [`negative.csv ${columns}`, '"days" has "-4" on line 18'],
  [`none.csv ${columns}`, "No row has an event"],
  [`coded.csv ${columns}`, "Set --event-value"],
  [`data.csv ${columns} --alpha 1.5`, "--alpha must be a number between 0 and 1"],
  [`data.csv ${columns} --alpha ten`, "must be a number"],
  [`data.csv ${columns} --survival cocks`, "Choose from kaplanMeier"],
  ["data.csv --time days", "needs --event"],
  [`data.csv ${columns} --report link.csv`, "also an input"],
  [`data.csv ${columns} --report nowhere/report.html`, "no such file or folder"],
])("fit %s exits with 2 and one message, and leaves the old model", (line, phrase) => {
  const before = read("model.json");
  const { status, stdout, stderr } = run(`fit ${line} --out model.json`);
  const lines = stderr
    .replace(/^If it fits, add: .*/m, "")
    .trim()
    .split("\n");
  expect(status).toBe(2);
  expect(stdout).toBe("");
  expect(lines).toEqual([expect.stringContaining(phrase)]);
  expect(read("model.json")).toBe(before);
});

test("learners and options come from flags and from a JSON file", async () => {
  write(
    "config.json",
    JSON.stringify({
      time: "days",
      event: "died",
      alpha: 0.3,
      seed: 4,
      censoring: [
        "cox",
        { kind: "screened", learner: { kind: "forest", trees: 5 }, screener: "marginalScreener" },
      ],
    }),
  );
  const summary = JSON.parse(
    run("fit data.csv --config config.json --alpha 0.2 --survival cox,cox(ridge=2) --out other.json --json")
      .stdout,
  );
  expect(summary.promise.alpha).toBe(0.2);
  expect(summary.seed).toBe(4);
  expect([...summary.survival.learners, ...summary.censoring.learners].map(({ name }) => name)).toEqual([
    "cox",
    "cox(ridge=2)",
    "cox",
    "forest(trees=5) after marginalScreener",
  ]);
  expect(
    learnersFrom(
      "neural(hidden=[8, 4]), screened(gam(select=false), lassoScreener), piecewise(regressor=randomForestRegressor)",
    ).map(({ name }) => name),
  ).toEqual([
    "neural(hidden=8,4)",
    "gam(select=false) after lassoScreener",
    "piecewise(regressor=randomForestRegressor)",
  ]);
  for (const text of ["", "cox(", "cox)", "cox(2)", "forest(tree=5)", "constructor", "screened(cox)", 7])
    await expectError(() => learnersFrom(text), "bad-option");
});

test("evaluate prints text or JSON, and both commands write reports", () => {
  write("new.csv", csvOf(patients(500, 2)));
  expect(run("evaluate model.json new.csv --report scores.html").stdout).toContain("Harrell's concordance");
  expect(JSON.parse(run("evaluate model.json new.csv --by site --json").stdout).subgroups).toHaveLength(3);
  expect(read("fit.html")).toContain("<svg");
  expect(read("scores.html")).toContain("<svg");
});

test("a doubt goes wherever the promise does, and --strict makes it an error", () => {
  write("twice.csv", csvOf(rows.flatMap((row, id) => [0, 1].map(() => ({ id, ...row })))));
  const fitting = `fit twice.csv ${columns} ${quick} --out doubted.json`;
  const lines = run(`${fitting} --report doubted.html`).stdout.trim().split("\n");
  expect(lines.at(-1)).toMatch(/^Saved .* Settle the doubts and fit again/);
  expect(lines.at(-3)).toMatch(/^Doubt: Column "id" repeats.*--cluster/);
  expect(lines[4]).toMatch(/^Only if the doubt below is unfounded: with 95% confidence/);
  expect(read("doubted.html")).toMatch(
    /<h1>The promise is in doubt.*Only if.*<aside class="doubts">.*--cluster/s,
  );
  expect(JSON.parse(read("doubted.json")).summary.doubts).toMatchObject([{ code: "repeated-cases" }]);
  expect(run("predict doubted.json data.csv").stderr).toContain('in doubt. Column "id" repeats');
  expect(run("evaluate doubted.json data.csv").stdout).toMatch(
    /only if.*\nDoubt: Column "id" repeats[^\n]*\n$/s,
  );
  for (const line of [fitting, "predict doubted.json data.csv", "evaluate doubted.json data.csv"])
    expect(run(`${line} --strict`)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("[doubt]"),
    });
  expect(run(`${fitting} --cluster id --strict`).stdout).toContain("\nWith 95% confidence");
});

test("--where and --missing are kept for evaluate and predict, and the input's cells are written as they were", () => {
  write("coded-gaps.csv", csvOf(rows.map((row, i) => ({ ...row, age: i % 9 ? row.age : 999 }))));
  const { rows: fitted } = JSON.parse(
    run(
      `fit coded-gaps.csv ${columns} ${quick} --where site=oslo --where site=Zürich --missing 999 --out some.json --json`,
    ).stdout,
  );
  expect(fitted).toBe(rows.filter(({ site }) => site !== "são paulo").length);
  expect(JSON.parse(run("evaluate some.json coded-gaps.csv --json").stdout).rows).toBe(fitted);
  expect(run("predict some.json - --missing=-", { input: "age,dose,site\n999,2,-\n" }).stdout).toMatch(
    /\n999,2,'?-,.*age is missing; site is missing/,
  );
});

test("control characters never reach the terminal, and formulas stay text", () => {
  const { stdout, stderr } = run("predict model.json -", {
    input: "age,dose,site,=x\n50,2,\x1b[2J\x9b,=1+1\n",
  });
  expect(stdout).toContain("\\u001b[2J\\u009b,'=1+1");
  expect(stdout + stderr + run("predict model.json -", { input: "\x1b[2J\x9b\n1\n" }).stderr).not.toMatch(
    /[^\P{Cc}\n]/u,
  );
});

test("under a memory cap, fit refuses a large file clearly, and predict streams it", () => {
  const line = `50,2,oslo,${"x".repeat(1000)}\n`;
  write("large.csv.gz", gzipSync(`age,dose,site,text\n${line.repeat(150_000)}`));
  const node = ["--max-old-space-size=96"];
  expect(run(`fit large.csv.gz ${columns} --out large.json`, { node })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("[too-large]"),
  });
  write("narrow.csv", `days,died\n${"1,1\n".repeat(3_000_000)}`);
  expect(run(`fit narrow.csv ${columns} --out large.json`, { node }).stderr).toContain("[too-large]");
  expect(run("predict model.json large.csv.gz", { node }).stdout.split("\n")).toHaveLength(150_002);
});

test("predict judges unknown levels by the whole file, in any order, and a refused run writes nothing", () => {
  const note = "x".repeat(1000);
  const withNew = (isNew) =>
    csvOf(
      Array.from({ length: 6000 }, (_, i) => ({
        ...rows[i % rows.length],
        note,
        ...(isNew(i) && { site: "lima" }),
      })),
    );
  write(
    "new-first.csv",
    withNew((i) => i < 2400),
  );
  expect(run("predict model.json new-first.csv --out kept.csv").status).toBe(0);
  expect(
    read("kept.csv")
      .trim()
      .split("\n")
      .map((line) => line.includes("lima")),
  ).toEqual(Array.from({ length: 6001 }, (_, line) => line > 0 && line <= 2400));
  write(
    "new-last.csv",
    withNew((i) => i >= 2400),
  );
  expect(run("predict model.json new-last.csv --out refused.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("60% of its values are unknown"),
  });
  expect(readdirSync(cwd).filter((name) => name.includes("refused"))).toEqual([]);
  write("all-new.csv", csvOf(rows.map((row) => ({ ...row, site: "lima" }))));
  expect(run("predict model.json all-new.csv")).toMatchObject({ status: 2, stdout: "" });
});

test("Ctrl-C while writing leaves the old file and no other", async () => {
  write("old.csv", "old");
  const child = spawn(process.execPath, [bin, "predict", "model.json", "-", "--out", "old.csv"], { cwd });
  const temporary = () => readdirSync(cwd).filter((name) => name.endsWith(".tmp"));
  await vi.waitFor(() => expect(temporary()).toHaveLength(1), 60_000);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(read("old.csv")).toBe("old");
  expect(temporary()).toEqual([]);
});

test("a full disk is a clear error", () => {
  const { status, stderr } = spawnSync(
    "sh",
    [
      "-c",
      `trap '' XFSZ; ulimit -f 1; exec "$@"`,
      "sh",
      process.execPath,
      bin,
      ...`fit data.csv ${columns} ${quick} --seed 9 --out model.json`.split(" "),
    ],
    { cwd, encoding: "utf8" },
  );
  expect(status).toBe(2);
  expect(stderr).toContain("[cannot-write]");
  expect(JSON.parse(read("model.json")).summary.seed).toBe(1);
});

test("simulate resumes after an interrupt, and shards merge to the whole", () => {
  const study = `simulate --setting 3 --n 80 --reps 6 ${quick} --threads 1 --json`;
  for (const shard of [2, 1]) run(`${study} --shard ${shard}/3 --out log.jsonl`);
  appendFileSync(join(cwd, "log.jsonl"), '{"design":"12');
  expect(run(`${study} --out log.jsonl --plot plot`).stdout).toBe(run(study).stdout);
  expect(
    read("log.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).rep),
  ).toEqual([1, 4, 0, 3, 2, 5]);
  expect(existsSync(join(cwd, "plot-share.svg"))).toBe(true);
  expect(run(`${study} --out data.csv`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a result"),
  });
});

test("a resumed study keeps its groups, times survived and intervals apart", () => {
  const study = `simulate --setting wide-group --n 200 --reps 2 --interval --survived 0,2 ${quick} --threads 1 --json`;
  run(`${study} --shard 1/2 --out groups.jsonl`);
  const { cells } = JSON.parse(run(`${study} --out groups.jsonl`).stdout);
  expect(cells.map(({ reps }) => reps)).toEqual([2, 2, 2, 2]);
  expect(cells).toEqual(JSON.parse(run(study).stdout).cells);
});

test("simulate resamples a file whose true times are known", () => {
  const { data, eventTime } = drawSample(setting(3), 900, 1);
  write(
    "truth.csv",
    csvOf(
      Array.from(eventTime, (T, row) => ({
        y: data.time[row],
        event: data.event[row],
        w: data.features.values[row],
        T: row === 5 ? 0 : T,
      })),
    ),
  );
  const { stdout, stderr } = run(
    `simulate --data truth.csv --time y --event event --true-time T --n 300 --reps 4 ${quick} --json`,
  );
  expect(stderr).toBe(
    "warning: The true time is before the observed one on line 7. Both were used as they stand.\n",
  );
  expect(JSON.parse(stdout).cells[0].testCoverage).toBeGreaterThan(0.85);
});

test("a replaced file keeps its mode, and a dangling link is written through", () => {
  write("private.json", "");
  chmodSync(join(cwd, "private.json"), 0o600);
  symlinkSync("not-yet.html", join(cwd, "dangling.html"));
  expect(run(`fit data.csv ${columns} ${quick} --out private.json --report dangling.html`).status).toBe(0);
  expect(statSync(join(cwd, "private.json")).mode & 0o777).toBe(0o600);
  expect(lstatSync(join(cwd, "dangling.html")).isSymbolicLink()).toBe(true);
  expect(read("not-yet.html")).toContain("<!doctype html>");
});

test("a closed standard error does not stop the run", async () => {
  write("titled.csv", `A title\n${csvOf(rows)}`);
  const child = spawn(
    process.execPath,
    [bin, ..."predict model.json titled.csv --out unheard.csv".split(" ")],
    { cwd },
  );
  child.stderr.destroy();
  expect((await once(child, "exit"))[0]).toBe(0);
  expect(read("unheard.csv").trim().split("\n")).toHaveLength(241);
});

test("a repeated --survival adds learners, and a flag is never taken as a file's name", () => {
  const { stdout } = run(
    `fit data.csv ${columns} --survival cox --survival weibull --censoring cox --out both.json --json`,
  );
  expect(JSON.parse(stdout).survival.learners.map(({ name }) => name)).toEqual(["cox", "weibull"]);
  expect(run(`fit data.csv ${columns} --out never.json --report --json`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--report"),
  });
  expect(existsSync(join(cwd, "--json"))).toBe(false);
});

test("a right-to-left override in a level or a name reaches neither the report nor the terminal", () => {
  write("turned.csv", csvOf(rows.map(({ site, ...row }) => ({ ...row, "si\u202ete": `\u202e${site}` }))));
  const fitted = run(`fit turned.csv ${columns} ${quick} --out turned.json --report turned.html`);
  const judged = run("evaluate turned.json turned.csv --report judged.html");
  expect(fitted.status).toBe(0);
  expect(judged.status).toBe(0);
  expect(
    fitted.stdout + fitted.stderr + judged.stdout + judged.stderr + read("turned.html") + read("judged.html"),
  ).not.toContain("\u202e");
});

test("predict mentions --survived once to rows that are still running, and not once it is given", () => {
  expect(run("predict model.json data.csv").stderr.match(/--survived "days"/g)).toHaveLength(1);
  const ended = csvOf(rows.filter(({ died }) => died));
  expect(run("predict model.json -", { input: ended }).stderr).not.toContain("--survived");
  expect(run("predict model.json data.csv --survived days")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("lower_bound,remaining"),
    stderr: expect.not.stringContaining("--survived"),
  });
});

test("explain gives the same contributions as CSV and as JSON, and draws them", async () => {
  const input = csvOf(rows.slice(0, 12));
  const explanations = JSON.parse(
    run("explain model.json - --json --out why.csv --report why.html", { input }).stdout,
  );
  expect([...(await parseTable(read("why.csv")))]).toMatchObject(
    explanations.map(({ baseline, contributions, lowerBound }) => ({
      baseline,
      contribution_site: expect.closeTo(contributions.site, 3),
      lower_bound: lowerBound,
    })),
  );
  expect(explanations.length).toBe(12);
  expect(read("why.html").match(/<h2>Row/g).length).toBe(10);
});

test("the next step that a fit prints can be pasted, and evaluate --check fails a script when the promise fails", () => {
  const { stdout } = run(`fit data.csv ${columns} ${quick} --out next.json`);
  expect(stdout).not.toContain("weight");
  expect(run(/^ {2}tcsurv (.*)$/m.exec(stdout)[1]).status).toBe(0);
  expect(run("describe next.json --verbose").stdout).toContain("weight");
  const checked = (scale) =>
    run("evaluate next.json - --check --censoring kaplanMeier", {
      input: csvOf(patients(400, 5).map((row) => ({ ...row, days: row.days * scale }))),
    });
  expect([1, 0.3].map(checked).map(({ status, stdout }) => [status, stdout.split("\n")[0]])).toEqual([
    [0, "The promise held."],
    [3, "The promise failed."],
  ]);
});

test("a level in backticks is printed as it is, in tables and in remedies", () => {
  const levels = ["`time`", "`event`"];
  write("ticks.csv", csvOf(rows.map((row, i) => ({ ...row, PARAMCD: levels[i % 2] }))));
  const { stdout, stderr } = run(`describe ticks.csv ${columns} --by PARAMCD`);
  expect(stdout).toMatch(/^ {2}`time` +120 /m);
  expect(stderr).toContain("--where 'PARAMCD=`time`'");
});

test("a level named all differs from the total, and long names are cut in tables but not in JSON", () => {
  const levels = ["all", `${"long ".repeat(60)}one`, `${"long ".repeat(60)}two`];
  write("names.csv", csvOf(rows.map((row, i) => ({ ...row, kind: levels[i % 3] }))));
  const { stdout } = run(`describe names.csv ${columns} --by kind`);
  expect(stdout).toMatch(/^ {2}"all" +80 .*\n.*….* one +80 .*\n.*….* two +80 .*\n {2}all +240 /m);
  expect(stdout.split("\n").filter((line) => line.startsWith("  ") && line.length > 140)).toEqual([]);
  const { groups } = JSON.parse(run(`describe names.csv ${columns} --by kind --json`).stdout);
  expect(groups.map(({ name }) => name)).toEqual(levels);
});

test("simulate takes libraries from --config, resumes them, and keeps their names as text", () => {
  const libraries = { right: { survival: "lognormal" }, "<b>&\u001b": { censoring: "kaplanMeier" } };
  write("grid.json", JSON.stringify({ setting: 3, n: 80, reps: 9, libraries }));
  const study = `simulate --config grid.json --reps 2 ${quick} --threads 1`;
  run(`${study} --shard 1/2 --out grid.jsonl`);
  const { stdout, stderr } = run(`${study} --out grid.jsonl --plot grid`);
  expect(stderr).toBe("");
  expect(stdout).toBe(run(study).stdout);
  expect(stdout).toMatch(/right +tcsurv +80 +2 .*Each library less "right".* ± /s);
  expect(stdout).not.toContain("\u001b");
  expect(read("grid-coverage.svg")).toContain("&lt;b&gt;&amp;");
});

test("a saved Cox model's baseline hazard, at any time, gives the risk that explain does", async () => {
  const { equation } = JSON.parse(run("describe model.json --times 777 --json").stdout);
  const [first] = await parseTable(run("explain model.json data.csv --at 777").stdout);
  expect(Number(first.baseline)).toBeCloseTo(1 - Math.exp(-equation.baseline.hazards[0]), 5);
  expect(first).toHaveProperty("risk_777");
  expect(run("describe model.json").stdout).toContain("risk = 1 - exp(-H(t) * exp(score))");
});
