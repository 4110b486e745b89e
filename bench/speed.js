// Usage: node bench/speed.js [learners] [fits] [large] [predict] [--beside CHECKOUT]. By default it runs all four.
// The learners are timed beside R, and the fits beside another checkout's build.
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { readModel, readTable } from "tcsurv";
import {
  dataFile,
  hasR,
  here,
  testFile,
  timeCap,
  timeCommand,
  timeCommandIn,
  timeLearner,
} from "./measure.js";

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
const memory = ({ megabytes }) => (megabytes ? `${Math.round(megabytes)} MB` : "");

async function learners() {
  if (!hasR)
    console.log(
      "R, or one of survival, mgcv, ranger, xgboost and jsonlite, is missing, so only our own figures follow.",
    );
  header(
    "learner",
    "rows",
    "by",
    "fit alone",
    "whole process",
    "peak memory",
    "held-out Brier",
    "R's fit ÷ ours",
  );
  const cells = (result) => [
    seconds(result.fit),
    seconds(result.process),
    memory(result),
    result.brier.toFixed(4),
  ];
  for (const [learner, rows, peer] of [
    ["cox", 100_000, "coxph"],
    ["weibull", 100_000, "survreg"],
    ["gam", 1000, "mgcv"],
    ["forest", 1000, "ranger"],
    ["obliqueForest", 1000],
    ["boosting", 10_000, "xgboost"],
    ["boosting", 100_000, "xgboost"],
  ]) {
    const ours = await timeLearner("tcsurv", learner, rows);
    row(learner, count(rows), "tcsurv", ...cells(ours), "");
    if (!hasR || !peer) continue;
    const theirs = await timeLearner("R", learner, rows);
    row(
      "",
      "",
      peer,
      ...(theirs
        ? [...cells(theirs), (theirs.fit / ours.fit).toFixed(1)]
        : [`over ${timeCap} s`, "", "", "", ""]),
    );
  }
}

const modelFile = (rows, columns = 10) => here(`../out/bench/${rows}-${columns}.json`);
const fitArguments = (rows, columns) => [
  "fit",
  dataFile(6, rows, 1, columns),
  "--time",
  "time",
  "--event",
  "event",
  "--out",
  modelFile(rows, columns),
];

async function timeFits(cases, other) {
  header(
    "tcsurv fit",
    "rows × features",
    "whole process",
    "peak memory",
    ...(other ? ["the other build"] : []),
  );
  for (const [rows, columns, label = "default", ...flags] of cases) {
    const args = [...fitArguments(rows, columns), ...flags];
    const theirs = other && columns <= 50 && (await timeCommandIn(other, ...args));
    const ours = await timeCommand(...args);
    row(
      label,
      `${count(rows)} × ${columns}`,
      seconds(ours.process),
      memory(ours),
      ...(other ? [theirs ? seconds(theirs.process) : ""] : []),
    );
  }
}

const four = "cox,weibull,gam,forest";
const fits = () =>
  timeFits(
    [
      [2000, 10],
      [800, 25],
      [2000, 50],
      [2000, 100],
      [900, 160],
      [115, 550],
      [1000, 10, four, "--survival", four, "--censoring", four],
    ],
    beside,
  );
const large = () =>
  timeFits([
    [20_000, 10],
    [100_000, 10],
    [1_000_000, 10],
  ]);

/** With the models that `fits` and `large` leave. */
async function predict() {
  header(
    "predict, default model fitted on",
    "rows a second, whole process",
    "peak memory",
    "one row through the library",
  );
  for (const rows of [2000, 100_000]) {
    const result = await timeCommand(
      "predict",
      modelFile(rows),
      dataFile(6, 200_000, 3),
      "--out",
      here("../out/bench/predictions.csv"),
    );
    const model = await readModel(modelFile(rows));
    const cases = [...(await readTable(testFile(6)))];
    const start = performance.now();
    for (const one of cases) model.lowerBound([one]);
    const each = (performance.now() - start) / cases.length;
    row(
      `${count(rows)} rows`,
      count(Math.round(200_000 / result.process)),
      memory(result),
      `${each.toFixed(2)} ms`,
    );
  }
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`);
for (const [name, measure] of Object.entries({ learners, fits, large, predict }))
  if (positionals.length === 0 || positionals.includes(name)) await measure();
