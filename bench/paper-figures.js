// Draws the figures of Si and Qiu's paper, and prints their numbers. It resumes where it stopped.
//   node bench/paper-figures.js [--quick | --evidence] [--shard 3/20] [--threads N] [--mobile FILE] [--out FOLDER]
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import "../scripts/build.js";
import { paperStudies } from "./paper-studies.js";

// After the build.
const { studyPlot } = await import("tcsurv/studies");

const { values: given } = parseArgs({
  options: {
    quick: { type: "boolean" },
    evidence: { type: "boolean" },
    shard: { type: "string" },
    threads: { type: "string" },
    mobile: { type: "string" },
    out: { type: "string", default: "out/paper" },
  },
});
const form = (given.quick && "quick") || (given.evidence && "evidence") || "full";
const command = fileURLToPath(new URL("../packages/tcsurv/bin/tcsurv.js", import.meta.url));

/** Without a last line that is still being written, or was cut short. */
const linesOf = (path) => readFileSync(path, "utf8").split("\n").slice(0, -1);

/** This run's own log, which starts with all that any shard or form has finished. */
function gatherLog(name) {
  const logs = readdirSync(given.out).filter(
    (file) => file.startsWith(`${name}.`) && file.endsWith(".jsonl"),
  );
  const lines = new Set(logs.flatMap((file) => linesOf(join(given.out, file))));
  const shard = given.shard ? `.${given.shard.replaceAll("/", "-of-")}` : "";
  const path = join(given.out, `${name}${shard}.jsonl`);
  writeFileSync(`${path}.new`, Array.from(lines, (line) => `${line}\n`).join(""));
  renameSync(`${path}.new`, path);
  return path;
}

function run(name, { flags, forms }) {
  const [sizes, reps] = forms[form];
  console.error(`${name}: ${reps} data sets at n = ${sizes}`);
  const log = gatherLog(name);
  const passedOn = ["shard", "threads"].flatMap((flag) => (given[flag] ? [`--${flag}`, given[flag]] : []));
  const { status, stdout } = spawnSync(
    process.execPath,
    [
      command,
      "simulate",
      ...flags,
      ...passedOn,
      "--n",
      sizes,
      "--reps",
      String(reps),
      "--out",
      log,
      "--json",
    ],
    { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
  );
  if (status !== 0) process.exit(status ?? 1);
  const study = JSON.parse(stdout);
  // The log may also hold a larger form's trials.
  const isOfForm = ({ setting, n, rep }) =>
    rep < reps && study.cells.some((cell) => cell.setting === setting && cell.n === n);
  return { ...study, trials: linesOf(log).map(JSON.parse).filter(isOfForm) };
}

/** The paper's method with the censoring times, and then without. */
function sideBySide(known, unknown) {
  const renamed = (results, method) =>
    results.filter((result) => result.method === "paper").map((result) => ({ ...result, method }));
  const parts = [
    [known, "paper, given C"],
    [unknown, "paper, without C"],
  ];
  return {
    ...unknown,
    cells: parts.flatMap(([{ cells }, method]) => renamed(cells, method)),
    trials: parts.flatMap(([{ trials }, method]) =>
      trials.map((trial) => ({ ...trial, results: renamed(trial.results, method) })),
    ),
  };
}

function printTable(name, { alpha, cells, trials }) {
  const rows = cells.map((cell) => {
    const results = trials
      .filter(({ setting, n }) => setting === cell.setting && n === cell.n)
      .flatMap((trial) => trial.results.filter(({ method }) => method === cell.method));
    const onTestSet =
      results.filter(({ testCoverage }) => testCoverage >= 1 - alpha - 1e-12).length / cell.reps;
    const figures = [
      cell.share,
      onTestSet,
      cell.trueCoverage,
      ...cell.coverageRange,
      cell.boundRatio ?? cell.meanBound,
    ];
    return [cell.setting, cell.n, cell.method, cell.reps, ...figures.map((value) => value.toFixed(3))];
  });
  const header = [
    "setting",
    "n",
    "method",
    "data sets",
    "share",
    "share by the test set",
    "coverage",
    "5%",
    "95%",
    "size",
  ];
  console.log(`\n${name}\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
}

mkdirSync(given.out, { recursive: true });
const finished = {};
for (const [name, plan] of Object.entries(paperStudies(given.mobile))) {
  finished[name] = run(name, plan);
  if (given.shard) continue;
  const study = plan.beside ? sideBySide(finished[plan.beside], finished[name]) : finished[name];
  printTable(name, study);
  for (const measure of plan.measures)
    writeFileSync(
      join(given.out, `paper-${name}-${measure}.svg`),
      await studyPlot(study, measure, { layout: "paper" }),
    );
}
console.error(
  given.shard
    ? `Once every shard's logs are in ${given.out}, run this again without --shard.`
    : `The figures are in ${given.out}.`,
);
