// Recognisable values are planted in a file. The terminal may quote them, and no report may.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unquoted, withoutSmallSubgroups } from "@tcsurv/report/internal";
import { compare, comparisonReport, cox, kaplanMeier, parseTable } from "tcsurv";
import { beforeAll, expect, test } from "vitest";
import { bin, csvOf, patients, temporaryFolder } from "../../../test/support/files.ts";

const cwd = temporaryFolder();
const read = (name) => readFileSync(join(cwd, name), "utf8");

/** What the command printed, and its report. */
function run(line) {
  const args = [bin, ...line.split(" "), "--report", "report.html"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return { printed: stdout + stderr, report: read("report.html") };
}

const dateOf = (day) => new Date(Date.UTC(2015, 0, 1 + day)).toISOString().slice(0, 10);

function planted(seed) {
  const rows = patients(400, seed).map(({ days, died, ...features }, i) => {
    const start = (37 * i) % 1500;
    const end = Math.min(start + days, 2000);
    return {
      id: `SECRET-${seed}-${i}`,
      joined: dateOf(start),
      left: dateOf(end),
      died: end < 2000 ? died : 0,
      ...features,
    };
  });
  rows[3].site = "secretville";
  rows[4].site = "secretburg";
  rows[5].age = 117.25;
  rows[6].left = "2001-02-03";
  rows[7].died = "";
  return `Exported for Mrs Secret\n${csvOf(rows)}`;
}

const quotes = /secret|117\.[23]|2001-02-03|\b(line|row) \d/i;
const study = "--start joined --end left --event died --study-end 2020-06-23 --drop-bad-rows";
const quick = "--survival cox --censoring kaplanMeier --threads 1";
/** Coordinates in a plot can be any number. */
const withoutGeometry = (html) => html.replace(/ (d|transform|[cr]?[xy][12]?|r|width|height)="[^"]*"/g, "");

beforeAll(() => {
  writeFileSync(join(cwd, "data.csv"), planted(1));
  writeFileSync(join(cwd, "other.csv"), planted(2));
  run(`fit data.csv ${study} ${quick} --out model.json`);
});

test.each([
  `describe data.csv ${study}`,
  `fit data.csv ${study} ${quick} --out again.json`,
  "describe model.json",
  "evaluate model.json other.csv --study-end 2020-06-23 --censoring kaplanMeier --at 365",
  `update model.json other.csv --study-end 2020-06-23 ${quick} --out updated.json`,
  `backtest data.csv ${study} ${quick} --cuts 2018-06-30`,
  "forecast model.json data.csv --as-of 2020-06-23 --within 90 --top 0",
])("the report of %s quotes no row", (line) => {
  const { printed, report } = run(line);
  expect(printed).toMatch(quotes);
  expect(withoutGeometry(report).match(quotes)).toBeNull();
  expect(report).toContain("it does not quote the lines and cells");
});

test("nor does a comparison's", async () => {
  const comparison = await compare(await parseTable(read("data.csv")), {
    candidates: { cox: { survival: cox() }, none: { survival: kaplanMeier() } },
    start: "joined",
    end: "left",
    event: "died",
    dropBadRows: true,
    censoring: kaplanMeier(),
    threads: 1,
  });
  expect(withoutGeometry(await comparisonReport(comparison)).match(quotes)).toBeNull();
});

test.each(["describe", `fit ${quick} --out coded.json`])(
  "%s keeps a remark in the event's column out of its report",
  (command) => {
    const rows = patients(200).map(({ died, ...row }) => ({ ...row, status: died ? "relapse" : "well" }));
    rows[3].status = 'moved to "Secretville" (abroad)';
    writeFileSync(join(cwd, "remarks.json"), JSON.stringify(rows));
    const { printed, report } = run(
      `${command} remarks.json --time days --event status --event-value relapse`,
    );
    expect(printed).toMatch(quotes);
    expect(withoutGeometry(report).match(quotes)).toBeNull();
    expect(report).toMatch(/200 cases: \d+ had the event &#34;relapse&#34; and \d+ were censored\./);
    expect(report).toContain("Some codes in &#34;status&#34; were counted as censoring.");
  },
);

test("a forecast of no cases has the same columns as any other", () => {
  const [none, one] = [0, 1].map((top) => {
    run(`forecast model.json data.csv --as-of 2020-06-23 --within 90 --top ${top} --out top.csv`);
    return read("top.csv").trimEnd().split("\n");
  });
  expect(none).toEqual(one.slice(0, 1));
});

test("a report still says what was found, and how much of it", () => {
  const { report } = run("describe model.json");
  expect(report).toContain("Left out 1 row whose times are impossible.");
  expect(report).toContain("The rare levels of &#34;site&#34; were pooled into one.");
  expect(report).toContain("(&#34;died&#34; is 1)");
  expect(report).toContain("a number, within 40 to 120");
});

test("a fit's example curves are labelled by where their bounds rank", () => {
  const { report } = run(`fit data.csv ${study} ${quick} --out again.json`);
  expect(report).toMatch(
    /90th percentile: bound \d+.*50th percentile: bound \d+.*10th percentile: bound \d+/s,
  );
});

test("a forecast's report names those most at risk, and says how to name none", () => {
  const { report } = run("forecast model.json data.csv --as-of 2020-06-23 --within 90");
  expect(report.match(/SECRET-1-\d+/g)).toHaveLength(20);
  expect(report).toMatch(/for a report that names none, set <code[^>]*>--top<\/code> to 0/);
});

test("a warning does not name a subgroup that the report leaves out", () => {
  const kept = { column: "site", level: "oslo", rows: 5 };
  const shown = withoutSmallSubgroups({
    outcome: {},
    subgroups: [kept, { column: "site", level: "hamlet", name: "Hamlet", rows: 4 }],
    warnings: [{ message: 'Coverage is below 90% for "site: oslo" and "site: Hamlet".' }],
  });
  expect(shown.subgroups).toEqual([kept]);
  expect(shown.warnings[0].message).toBe('Coverage is below 90% for "site: oslo" and a very small subgroup.');
});

test.each([
  [
    'There is a gap before 2 rows: line 3 ("Dr. A: x") and line 9 ("B"). Each was censored.',
    "There is a gap before 2 rows. Each was censored.",
  ],
  ['Skipped 1 line at the end, from row 12: "Total. 5".', "Skipped 1 line at the end."],
  ['Column "a: line 1" is empty for 1 event: row 4.', 'Column "a: line 1" is empty for 1 event.'],
  ['Left out "line 2": constant.', 'Left out "line 2": constant.'],
  ["As of 2020: Left out 1 row: row 4.", "As of 2020: Left out 1 row."],
  ["Row 3 is odd.", "There was a warning about single rows (mine)."],
])("the warning %s is reported as %s", (message, reported) => {
  expect(unquoted({ code: "mine", message })).toBe(reported);
});
