// The promise when those who drop out fare worse by a known ratio. Usage: node bench/dropouts.js [DATA SETS] [quick]
import { cox, fit } from "tcsurv";
import { mean } from "./cohorts.js";
import { coverageWithDropouts, dropoutLaws, patientsWhoDropOut } from "./dropout-laws.js";

const reps = Number(process.argv[2] ?? 200);
const learners = process.argv[3] === "quick" ? { survival: cox(), censoring: cox() } : {};
const cells = [
  { law: "usual", ratio: 2 },
  { law: "the frail leave", ratio: 4 },
  { law: "a short study", ratio: 4 },
];

console.log(
  "| law | ratio | data sets | share | coverage | printed | if dropouts fared alike |\n|---|---|---|---|---|---|---|",
);
for (const { law: name, ratio } of cells) {
  const law = dropoutLaws[name];
  const future = Array.from({ length: 60 }, (_, k) => ({ x: (k + 0.5) / 30 - 1 }));
  const trials = [];
  for (let rep = 1; rep <= reps; rep++) {
    const { rows, outcome } = patientsWhoDropOut(law, 600, rep);
    const model = await fit(rows, { ...outcome, ...learners, dropoutHazard: ratio, threads: 1 });
    const bounds = Array.from(model.lowerBound(future));
    const under = (hazard) => mean(future.map(({ x }, i) => coverageWithDropouts(law, x, bounds[i], hazard)));
    trials.push([under(ratio) >= 0.9, under(ratio), model.summary.coverage.estimate, under(1)]);
  }
  const figures = [0, 1, 2, 3].map((k) => mean(trials.map((trial) => trial[k])).toFixed(3));
  console.log(`| ${[name, ratio, reps, ...figures].join(" | ")} |`);
}
