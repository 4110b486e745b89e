// Times tcsurv and R on the same data and cores. With --quick, it leaves out the million rows.
import { statSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { readModel, readTable } from "tcsurv";
import {
  brierScore,
  dataFile,
  hasR,
  here,
  testFile,
  timeCap,
  timeCommand,
  timeLearner,
  times,
} from "./measure.js";

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
function header(...names) {
  console.log();
  row(...names);
  row(...names.map(() => "---"));
}
const count = (rows) => rows.toLocaleString("en-US");
const seconds = (value) => `${Number(value.toPrecision(3))} s`;
const memory = ({ megabytes }) => (megabytes ? `${Math.round(megabytes)} MB` : "");

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`);
if (!hasR)
  console.log(
    "R, or one of survival, mgcv, ranger and jsonlite, is missing, so only our own figures follow.",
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
const peers = { cox: "coxph", weibull: "survreg", gam: "mgcv", forest: "ranger" };
const measured = {};
for (const [learner, rows] of [
  ["cox", 100_000],
  ["weibull", 100_000],
  ["gam", 1000],
  ["gam", 10_000],
  ["forest", 1000],
  ["forest", 10_000],
]) {
  const cells = (result) => [
    seconds(result.fit),
    seconds(result.process),
    memory(result),
    result.brier.toFixed(4),
  ];
  const ours = await timeLearner("tcsurv", learner, rows);
  row(learner, count(rows), "tcsurv", ...cells(ours), "");
  measured[`${learner} ${rows}`] = ours.fit;
  // ranger needs hours at 10,000 rows.
  if (!hasR || (learner === "forest" && rows > 1000)) continue;
  const theirs = await timeLearner("R", learner, rows);
  measured[`${peers[learner]} ${rows}`] = theirs?.fit;
  row(
    "",
    "",
    peers[learner],
    ...(theirs
      ? [...cells(theirs), (theirs.fit / ours.fit).toFixed(1)]
      : [`over ${timeCap} s`, "", "", "", ""]),
  );
}

header("tcsurv fit", "rows", "whole process", "peak memory", "model file", "held-out Brier");
const modelFile = (name) => here(`../out/bench/${name}.json`);
const fitArguments = (name, setting, rows) => [
  "fit",
  dataFile(setting, rows),
  "--time",
  "time",
  "--event",
  "event",
  "--out",
  modelFile(name),
];
async function timeFit(label, setting, rows, ...flags) {
  const result = await timeCommand(...fitArguments(rows, setting, rows), ...flags);
  const curves = (await readModel(modelFile(rows))).survival(await readTable(testFile(setting)), times);
  const size = `${(statSync(modelFile(rows)).size / 1e6).toFixed(1)} MB`;
  row(
    label,
    count(rows),
    seconds(result.process),
    memory(result),
    size,
    (await brierScore(setting, curves)).toFixed(4),
  );
  return result.process;
}
const papers = ["--survival", "cox,weibull,gam,forest", "--censoring", "cox,weibull,gam,forest"];
await timeFit("the paper's four learners, setting 3", 3, 2000, ...papers);
const paperFit = await timeFit("the paper's four learners", 6, 2000, ...papers);
await timeFit("default", 6, 2000);
const [small, large] = [await timeFit("default", 6, 10_000), await timeFit("default", 6, 100_000)];
const oneThread = await timeFit("default, one thread", 6, 100_000, "--threads", "1");
const twoThreads =
  availableParallelism() === 2 ? large : await timeFit("default, two threads", 6, 100_000, "--threads", "2");
if (!process.argv.includes("--quick")) await timeFit("default", 6, 1_000_000);

header(
  "predict, default model fitted on",
  "rows a second, whole process",
  "peak memory",
  "one row through the library",
);
for (const rows of [2000, 10_000, 100_000]) {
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
  row(
    `${count(rows)} rows`,
    count(Math.round(200_000 / result.process)),
    memory(result),
    `${((performance.now() - start) / cases.length).toFixed(2)} ms`,
  );
}

// Two unrelated processes show how much the machine itself gains from a second core.
const pair = await Promise.all(
  ["a", "b"].map((name) => timeCommand(...fitArguments(name, 6, 100_000), "--threads", "1")),
);
header("ratio", "measured");
const ratio = (label, value) => Number.isFinite(value) && row(label, value.toFixed(2));
ratio("the paper's four learners on 2,000 rows ÷ one mgcv fit on 1,000", paperFit / measured["mgcv 1000"]);
ratio("forest ÷ mgcv, on 10,000 rows", measured["forest 10000"] / measured["mgcv 10000"]);
ratio("default fit, 100,000 rows ÷ 10,000", large / small);
ratio("one thread ÷ two, 100,000 rows", oneThread / twoThreads);
ratio(
  "the same gain for two separate one-thread processes",
  (2 * oneThread) / Math.max(...pair.map((result) => result.process)),
);
