// The promise on an outside model's curves that are too hopeful. Usage: node bench/given-curves.js [DATA SETS]
import { createRandom } from "@tcsurv/core/numerics";
import { fit } from "tcsurv";
import { mean } from "./cohorts.js";

const reps = Number(process.argv[2] ?? 200);
const times = [0.5, 1, 2, 5, 10];
const hazardBy = (x, time) => Math.exp(x) * (time / 8) ** 1.3;
/** Each outside model's cumulative hazard, and the rate at which cases drop out. */
const cells = {
  "a third of the true hazard": { believed: (x, time) => hazardBy(x, time) / 3, leaving: () => 0.1 },
  "half, with too weak an effect, and the frail drop out": {
    believed: (x, time) => hazardBy(x / 3, time) / 2,
    leaving: (x) => 0.2 * Math.exp(x),
  },
};

console.log(
  "| the outside curves have | data sets | coverage of their own quantile | share | coverage | size |\n|---|---|---|---|---|---|",
);
for (const [name, { believed, leaving }] of Object.entries(cells)) {
  const rowOf = (x) => ({
    x,
    ...Object.fromEntries(times.map((time) => [`s${time}`, Math.exp(-believed(x, time))])),
  });
  const future = Array.from({ length: 100 }, (_, k) => rowOf(0.03 * (k + 0.5) - 1.5));
  const quantileOf = (hazard, x) => (-Math.log(0.9) / hazard(x, 1)) ** (1 / 1.3);
  const coverageOf = (bounds) => mean(future.map(({ x }, i) => Math.exp(-hazardBy(x, bounds[i]))));
  const trials = [];
  for (let rep = 1; rep <= reps; rep++) {
    const { uniform } = createRandom(rep);
    const rows = Array.from({ length: 400 }, () => {
      const x = 3 * uniform() - 1.5;
      const life = (-Math.log(uniform()) / hazardBy(x, 1)) ** (1 / 1.3);
      const left = -Math.log(uniform()) / leaving(x);
      return { ...rowOf(x), time: Math.min(life, left), event: Number(life <= left) };
    });
    const model = await fit(rows, { time: "time", event: "event", curves: "s", threads: 1 });
    trials.push(Array.from(model.lowerBound(future)));
  }
  const figures = [
    coverageOf(future.map(({ x }) => quantileOf(believed, x))),
    mean(trials.map((bounds) => coverageOf(bounds) >= 0.9)),
    mean(trials.map(coverageOf)),
    mean(trials.map(mean)) / mean(future.map(({ x }) => quantileOf(hazardBy, x))),
  ];
  console.log(`| ${[name, reps, ...figures.map((figure) => figure.toFixed(3))].join(" | ")} |`);
}
