// Draws the figures of Si and Qiu's paper, and prints their numbers. It resumes where it stopped.
//   node bench/paper-figures.js [STUDY…] [--quick | --evidence] [--shard 3/20] [--threads N] [--mobile FILE] [--out FOLDER]
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import "../scripts/build.js";
import { printTable } from "./markdown.js";
import { paperStudies } from "./paper-studies.js";

// After the build.
const { studyPlot } = await import("tcsurv/studies");

const { values: given, positionals } = parseArgs({
  allowPositionals: true,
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

function run(name) {
  const plan = paperStudies[name];
  const { n, reps } = plan[form];
  console.error(`${name}: ${reps} data sets at n = ${n}`);
  const out = gatherLog(name);
  const data = plan.isMobile ? given.mobile : undefined;
  const flags = Object.entries({ n, reps, out, data, shard: given.shard, threads: given.threads })
    .filter(([, value]) => value !== undefined)
    .map(([flag, value]) => `--${flag}=${value}`);
  const { status, stdout } = spawnSync(
    process.execPath,
    [command, "simulate", ...plan.flags.split(" "), ...flags, "--json"],
    { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
  );
  if (status !== 0) process.exit(status ?? 1);

  const study = JSON.parse(stdout);
  // The log may also hold a larger form's trials, or one trial from two machines.
  const logged = linesOf(out).map((line) => JSON.parse(line));
  const distinct = new Map(logged.map((trial) => [`${trial.setting} ${trial.n} ${trial.rep}`, trial]));
  const trials = [...distinct.values()].filter(
    (trial) => trial.rep < reps && study.cells.some((cell) => isOfCell(trial, cell)),
  );
  const titled = (item) => (plan.isMobile ? { ...item, setting: "mobile app" } : item);
  return { ...study, cells: study.cells.map(titled), trials: trials.map(titled) };
}

const isOfCell = (trial, cell) => trial.setting === cell.setting && trial.n === cell.n;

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

function printStudy(name, { alpha, cells, trials }) {
  const rows = cells.map((cell) => {
    const heldOnTestSet = trials
      .filter((trial) => isOfCell(trial, cell))
      .flatMap(({ results }) => results)
      .filter(({ method, testCoverage }) => method === cell.method && testCoverage >= 1 - alpha - 1e-12);
    const figures = [
      cell.share,
      heldOnTestSet.length / cell.reps,
      cell.trueCoverage,
      ...cell.coverageRange,
      cell.boundRatio ?? cell.meanBound,
    ];
    return [cell.setting, cell.n, cell.method, cell.reps, ...figures.map((value) => value.toFixed(3))];
  });
  const measures = ["share", "share by the test set", "coverage", "5%", "95%", "size"];
  printTable(name, ["setting", "n", "method", "data sets", ...measures], rows);
}

const available = Object.keys(paperStudies).filter(
  (name) => paperStudies[name][form] && (given.mobile || !paperStudies[name].isMobile),
);
const unknown = positionals.find((name) => !available.includes(name));
if (unknown !== undefined) {
  console.error(
    `The ${form} form has no study ${JSON.stringify(unknown)}. Choose from ${available.join(", ")}; those of the mobile app need --mobile.`,
  );
  process.exit(2);
}

mkdirSync(given.out, { recursive: true });
for (const name of positionals.length > 0 ? positionals : available) {
  const { beside, measures } = paperStudies[name];
  const study = beside ? sideBySide(run(beside), run(name)) : run(name);
  if (given.shard) continue;
  printStudy(name, study);
  for (const measure of measures) {
    const path = join(given.out, `paper-${name}-${measure}.svg`);
    writeFileSync(path, await studyPlot(study, measure, { layout: "paper" }));
  }
}
console.error(
  given.shard
    ? `Once every shard's logs are in ${given.out}, run this again without --shard.`
    : `The figures are in ${given.out}.`,
);
