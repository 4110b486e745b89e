// The promise of an updated model, beside a fresh fit's on the same 150 rows. Usage: node bench/update.js [DATA SETS] [POPULATION | chain]
import { fit, loadModel, update } from "tcsurv";
import { mean } from "./cohorts.js";
import { patientsOf, populations } from "./populations.js";

const reps = Number(process.argv[2] ?? 200);
const only = process.argv[3];
const outcome = { time: "time", event: "event", threads: 1 };
const rowsOf = (population, count, seed) => patientsOf(population, count, seed).map(({ row }) => row);

/** Each old model serves this many data sets. */
const setsPerModel = 50;
const oldModels = [];
async function oldModelFor(rep) {
  const k = Math.floor(rep / setsPerModel);
  oldModels[k] ??= await fit(rowsOf(populations["the same"], 4000, 1_000_000 + k), outcome);
  return oldModels[k];
}

function judge(population) {
  const future = patientsOf(population, 1000, 0);
  const rows = future.map(({ row }) => row);
  return (model) => {
    const bounds = Array.from(model.lowerBound(rows));
    return {
      coverage: mean(future.map(({ survival }, i) => survival(bounds[i]))),
      size: mean(bounds) / mean(future.map(({ quantile }) => quantile(0.1))),
    };
  };
}

const figure = (results, of) => mean(results.map(of)).toFixed(3);
const cell = (results) =>
  `${figure(results, ({ coverage }) => coverage >= 0.9)} (${figure(results, ({ size }) => size)})`;

if (only !== "chain")
  console.log(
    "| new population | data sets | old coverage | afresh | updated | kept |\n|---|---|---|---|---|---|",
  );
for (const [name, population] of Object.entries(populations)) {
  if (only && only !== name) continue;
  const judged = judge(population);
  const trials = [];
  for (let rep = 0; rep < reps; rep++) {
    const old = await oldModelFor(rep);
    const rows = rowsOf(population, 150, rep + 1);
    const updated = await update(old, rows, { threads: 1 });
    trials.push({
      old: judged(old),
      fresh: judged(await fit(rows, outcome)),
      updated: judged(updated),
      kept: updated.summary.update.kept,
    });
  }
  const [fresh, updated] = ["fresh", "updated"].map((key) => cell(trials.map((trial) => trial[key])));
  console.log(
    `| ${name} | ${reps} | ${figure(trials, ({ old }) => old.coverage)} | ${fresh} | ${updated} | ${figure(trials, ({ kept }) => kept)} |`,
  );
}

if (!only || only === "chain") {
  console.log("\n| first fit's rows | updates | KB | ms for 10,000 bounds | size |\n|---|---|---|---|---|");
  const population = populations["shorter-lived"];
  const many = rowsOf(population, 10_000, 0);
  for (const first of [150, 4000]) {
    let model = await fit(rowsOf(populations["the same"], first, 2_000_000), outcome);
    for (let count = 0; count <= 12; count++) {
      if (count > 0) model = await update(model, rowsOf(population, 150, 3_000_000 + count), { threads: 1 });
      if (![0, 1, 6, 12].includes(count)) continue;
      const saved = JSON.stringify(model);
      const opened = loadModel(saved);
      const start = performance.now();
      opened.lowerBound(many);
      const ms = Math.round(performance.now() - start);
      const { size } = judge(population)(opened);
      console.log(
        `| ${first} | ${count} | ${Math.round(saved.length / 1000)} | ${ms} | ${size.toFixed(2)} |`,
      );
    }
  }
}
