// Usage: node bench/speed.js [learners] [fits] [large] [threads] [predict] [forecast] [FILE.csv ...] [--beside CHECKOUT].
// By default it runs the first six. A file needs the columns time and event. Learners are timed beside the peers in R and Python that are
// installed, and all else beside another checkout's build.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, resolve } from "node:path";
import { parseArgs } from "node:util";
import { readModel, readTable } from "tcsurv";
import { dataFile, fleetFile, here, testFile, timeCommand, timeLearner, timeNode } from "./measure.js";

const {
  values: { beside },
  positionals,
} = parseArgs({ options: { beside: { type: "string" } }, allowPositionals: true });

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
function header(...names) {
  console.log();
  row(...names);
  row(...names.map(() => "---"));
}
const count = (rows) => rows.toLocaleString("en-US");
const seconds = (value) => `${Number(value.toPrecision(3))} s`;
const memory = ({ megabytes }) => (megabytes ? `${count(Math.round(megabytes))} MB` : "");

async function learners() {
  header(
    "learner",
    "rows",
    "by",
    "fit alone",
    "whole process",
    "peak memory",
    "held-out Brier",
    "its fit ÷ ours",
  );
  const cells = (result) => [
    seconds(result.fit),
    seconds(result.process),
    memory(result),
    result.brier.toFixed(4),
  ];
  for (const [learner, rows, peers = {}] of [
    ["cox", 100_000, { coxph: "R" }],
    ["weibull", 100_000, { survreg: "R" }],
    ["gam", 1000, { mgcv: "R" }],
    ["forest", 1000, { ranger: "R", randomForestSRC: "R", grf: "R", RandomSurvivalForest: "Python" }],
    ["obliqueForest", 1000],
    ["boosting", 1000, { GradientBoostingSurvivalAnalysis: "Python" }],
    ["boosting", 10_000, { xgboost: "R" }],
    ["boosting", 100_000, { xgboost: "R" }],
  ]) {
    const ours = await timeLearner("tcsurv", learner, rows);
    row(learner, count(rows), "tcsurv", ...cells(ours), "");
    for (const [peer, side] of Object.entries(peers)) {
      const theirs = await timeLearner(side, peer, rows);
      if (typeof theirs === "string") row("", "", peer, theirs, "", "", "", "");
      else row("", "", peer, ...cells(theirs), (theirs.fit / ours.fit).toFixed(1));
    }
  }
}

/** Each line is a label, and how to time a checkout. Gives the other build's times over ours. */
async function table(title, lines) {
  header(title, "whole process", "peak memory", ...(beside ? ["the other build", "its time ÷ ours"] : []));
  const gains = [];
  for (const [label, measure] of lines) {
    const theirs = beside && (await measure(resolve(beside)));
    const ours = await measure(here(".."));
    if (theirs) gains.push(theirs.process / ours.process);
    const other = theirs ? [seconds(theirs.process), gains.at(-1).toFixed(2)] : [];
    row(label, seconds(ours.process), memory(ours), ...other);
  }
  return gains;
}

const modelOf = (file, checkout = here("..")) =>
  here(`../out/bench/${basename(file)}${checkout === here("..") ? "" : ".other"}.json`);
const fitting =
  (file, ...flags) =>
  (checkout) =>
    timeCommand(
      checkout,
      "fit",
      file,
      "--time",
      "time",
      "--event",
      "event",
      "--out",
      modelOf(file, checkout),
      ...flags,
    );
const ofShape = ([rows, columns]) => [`${count(rows)} × ${columns}`, fitting(dataFile(6, rows, 1, columns))];

const four = "cox,weibull,gam,forest";
const fits = () =>
  table("tcsurv fit", [
    ...[
      [2000, 10],
      [800, 25],
      [2000, 50],
      [2000, 100],
      [900, 160],
      [115, 550],
    ].map(ofShape),
    [
      "1,000 × 10, with the paper's four learners for both curves",
      fitting(dataFile(6, 1000), "--survival", four, "--censoring", four),
    ],
    [
      "100 fits of 400 × 10 in a loop, with `cox` for both curves",
      (checkout) => timeNode(here("small-fits.js"), checkout, dataFile(6, 400), "100"),
    ],
    ["a fleet of 30,000: categories of 70 and 12 levels, 5% events", fitting(fleetFile(30_000))],
  ]);
const large = () =>
  table(
    "tcsurv fit",
    [
      [20_000, 10],
      [100_000, 10],
      [1_000_000, 10],
    ].map(ofShape),
  );

/** The default must never be much slower than one thread, above all just where threads begin. */
async function threads() {
  header("tcsurv fit", "one thread", "the default", "one thread's time ÷ the default's");
  for (const rows of [2000, 4000, 8000, 20_000]) {
    const file = dataFile(6, rows, 1, 10);
    const one = await fitting(file, "--threads", "1")(here(".."));
    const usual = await fitting(file)(here(".."));
    row(
      `${count(rows)} × 10`,
      seconds(one.process),
      seconds(usual.process),
      (one.process / usual.process).toFixed(2),
    );
  }
}

/** The example subscriptions, repeated to a million rows. */
async function forecast() {
  const example = here("../examples/subscriptions.csv");
  const [names, ...lines] = readFileSync(example, "utf8").trim().split("\n");
  const file = here("../out/bench/subscriptions.csv");
  const repeated = Array.from({ length: 1e6 }, (_, i) => lines[i % lines.length].replace(/^\w+/, `C${i}`));
  writeFileSync(file, [names, ...repeated].join("\n"));
  const roles = "--start joined --end left --event left --study-end 2024-06-30 --groups plan".split(" ");
  for (const checkout of [here(".."), ...(beside ? [resolve(beside)] : [])])
    await timeCommand(checkout, "fit", example, ...roles, "--out", modelOf(file, checkout));
  const running = (command, flags) => (checkout) =>
    timeCommand(
      checkout,
      command,
      modelOf(file, checkout),
      file,
      ...flags.split(" "),
      "--out",
      here("../out/bench/predictions.csv"),
    );
  await table("a million dated rows", [
    ["`predict --survived`", running("predict", "--survived 2024-06-30")],
    ["`forecast --out`", running("forecast", "--as-of 2024-06-30 --within 30,90")],
  ]);
}

/** With the models that `fits` and `large` leave. */
async function predict() {
  const [small, big] = [2000, 100_000].map((rows) => dataFile(6, rows, 1, 10));
  const many = dataFile(6, 500_000, 3);
  const one = here("../out/bench/one.csv");
  writeFileSync(one, readFileSync(small, "utf8").split("\n", 2).join("\n"));
  const predicting = (fitted, file) => (checkout) =>
    timeCommand(
      checkout,
      "predict",
      modelOf(fitted, checkout),
      file,
      "--out",
      here("../out/bench/predictions.csv"),
    );
  await table("command", [
    ["Node alone", () => timeNode("--eval", "0")],
    ["`--version`", (checkout) => timeCommand(checkout, "--version")],
    ["`predict` of one row, fitted on 2,000", predicting(small, one)],
    ["`predict` of 500,000 rows, fitted on 2,000", predicting(small, many)],
    ["`predict` of 500,000 rows, fitted on 100,000", predicting(big, many)],
  ]);
  header("fitted on", "one row through the library");
  const cases = [...(await readTable(testFile(6)))];
  for (const file of [small, big]) {
    const model = await readModel(modelOf(file));
    const start = performance.now();
    for (const each of cases) model.lowerBound([each]);
    row(`${count(model.summary.rows)} rows`, `${((performance.now() - start) / cases.length).toFixed(2)} ms`);
  }
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`);
for (const [name, measure] of Object.entries({ learners, fits, large, threads, predict, forecast }))
  if (positionals.length === 0 || positionals.includes(name)) await measure();
const files = positionals.filter((name) => name.endsWith(".csv"));
if (files.length > 0) {
  const gains = await table(
    "tcsurv fit",
    files.map((file) => [basename(file), fitting(file)]),
  );
  const logGain = gains.reduce((total, gain) => total + Math.log(gain), 0) / gains.length;
  if (beside) row("geometric mean", "", "", "", Math.exp(logGain).toFixed(2));
}
