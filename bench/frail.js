// The coverage of the riskiest twentieth in the setting frail-few. Usage: node bench/frail.js [DATA SETS] [quick]
import { createRandom } from "@tcsurv/core/numerics";
import { cox, fit } from "tcsurv";
import { mean } from "./cohorts.js";

const reps = Number(process.argv[2] ?? 40);
const learners = process.argv[3] === "quick" ? { survival: cox() } : {};
const rateOf = (w) => Math.exp(2.2 * w - 9.1);
const future = Array.from({ length: 400 }, (_, k) => ({ w: (k + 0.5) / 100, noise: ((37 * k) % 400) / 100 }));

function rowsOf(count, seed) {
  const { uniform } = createRandom(seed);
  return Array.from({ length: count }, () => {
    const w = 4 * uniform();
    const life = -Math.log(uniform()) / rateOf(w);
    return { w, noise: 4 * uniform(), time: Math.min(life, 1), event: Number(life <= 1) };
  });
}

console.log(
  "| cases | data sets | maxTau | all cases | the riskiest twentieth | mean bound |\n|---|---|---|---|---|---|",
);
for (const count of [400, 2000]) {
  for (const maxTau of [undefined, 0.201]) {
    const trials = [];
    for (let rep = 1; rep <= reps; rep++) {
      const model = await fit(rowsOf(count, rep), {
        time: "time",
        event: "event",
        ...learners,
        maxTau,
        threads: 1,
      });
      const bounds = Array.from(model.lowerBound(future));
      const chances = future.map(({ w }, i) => Math.exp(-rateOf(w) * bounds[i]));
      trials.push([mean(chances), mean(chances.slice(-20)), mean(bounds)]);
    }
    const figures = [0, 1, 2].map((k) => mean(trials.map((trial) => trial[k])).toFixed(3));
    console.log(`| ${[count, reps, maxTau ?? "default", ...figures].join(" | ")} |`);
  }
}
