// The promise when those who drop out fare worse by a known ratio. Usage: node bench/dropouts.js [DATA SETS] [quick]
import { cox, fit } from "tcsurv";
import { mean } from "./cohorts.js";
import { coverageWithDropouts, dropoutLaws, patientsWhoDropOut } from "./dropout-laws.js";

const reps = Number(process.argv[2] ?? 200);
const learners = process.argv[3] === "quick" ? { survival: cox(), censoring: cox() } : {};
const cells = [
  { law: "usual", ratio: 2 },
  { law: "usual", ratio: 4 },
  { law: "the frail leave", ratio: 4 },
  { law: "a short study", ratio: 4 },
];

console.log(
  "| law | true ratio | data sets | share without | coverage: printed, true | share with | coverage | size |",
);
console.log("|---|---|---|---|---|---|---|---|");
for (const { law: name, ratio } of cells) {
  const law = dropoutLaws[name];
  const future = Array.from({ length: 60 }, (_, k) => ({ x: (k + 0.5) / 30 - 1 }));
  const trials = [];
  for (let rep = 1; rep <= reps; rep++) {
    const { rows, outcome } = patientsWhoDropOut(law, 600, rep);
    const judged = async (dropoutHazard) => {
      const model = await fit(rows, { ...outcome, ...learners, dropoutHazard, threads: 1 });
      const bounds = Array.from(model.lowerBound(future));
      return {
        coverage: mean(future.map(({ x }, i) => coverageWithDropouts(law, x, bounds[i], ratio))),
        bound: mean(bounds),
        printed: model.summary.dropouts.coverage.find(({ hazard }) => hazard === ratio).estimate,
      };
    };
    trials.push({ without: await judged(undefined), under: await judged(ratio) });
  }
  const figure = (of) => mean(trials.map(of)).toFixed(3);
  const figures = [
    figure(({ without }) => without.coverage >= 0.9),
    `${figure(({ without }) => without.printed)}, ${figure(({ without }) => without.coverage)}`,
    figure(({ under }) => under.coverage >= 0.9),
    figure(({ under }) => under.coverage),
    figure(({ under, without }) => under.bound / without.bound),
  ];
  console.log(`| ${[name, ratio, reps, ...figures].join(" | ")} |`);
}
