// Checks the promise on real outcomes. Give it CSV files with the columns time and event, and no censoring.
// Small samples are censored in a way that depends on their features, and coverage is counted on the other rows.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { createRandom } from "@tcsurv/core/numerics";
import { fit, toSurvivalData } from "tcsurv";

const { values, positionals: paths } = parseArgs({
  allowPositionals: true,
  options: { rows: { type: "string", default: "150,400" }, reps: { type: "string", default: "200" } },
});
const columns = { time: "time", event: "event" };
const mean = (numbers) => numbers.reduce((total, value) => total + value, 0) / numbers.length;

function read(path) {
  const [names, ...lines] = readFileSync(path, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(names.map((name, j) => [name, cells[j]])));
}

/** Censoring is exponential. Being above the mean of either of the first two features multiplies its rate by e. */
function censoringRates(rows) {
  const { time, features } = toSurvivalData(rows, columns).data;
  const column = (j) => rows.map((_, row) => features.values[row * features.columns + j]);
  const signs = [column(0), column(1)].map((x) => {
    const centre = mean(x);
    return x.map((value) => (value > centre ? 0.5 : -0.5));
  });
  const typical = mean(time);
  return rows.map((_, row) => (0.5 / typical) * Math.exp(signs[0][row] + signs[1][row]));
}

console.log(
  `| file | rows | data sets | censored | share | mean coverage | mean bound |\n|${" --- |".repeat(7)}`,
);
for (const path of paths) {
  const all = read(path);
  const rates = censoringRates(all);
  const isWhole = all.every(({ time }) => Number.isInteger(Number(time)));
  for (const size of values.rows.split(",").map(Number)) {
    const trials = [];
    for (let seed = 1; seed <= Number(values.reps); seed++) {
      const random = createRandom(seed);
      const order = Array.from(random.shuffle(Int32Array.from(all.keys())));
      const sample = order.slice(0, size).map((row) => {
        const drawn = -Math.log(random.uniform()) / rates[row];
        const time = Number(all[row].time);
        const left = isWhole ? Math.ceil(drawn) : drawn;
        return { ...all[row], time: Math.min(time, left), event: Number(time <= left) };
      });
      const rest = order.slice(size).map((row) => all[row]);
      const bounds = (await fit(sample, { ...columns, seed, threads: 1 })).lowerBound(rest);
      trials.push({
        censored: mean(sample.map(({ event }) => 1 - event)),
        coverage: mean(rest.map(({ time }, i) => Number(time) >= bounds[i])),
        bound: mean(bounds),
      });
    }
    const average = (of) => mean(trials.map(of));
    const cells = [
      average(({ censored }) => censored).toFixed(2),
      average(({ coverage }) => coverage >= 0.9).toFixed(3),
      average(({ coverage }) => coverage).toFixed(3),
      average(({ bound }) => bound).toFixed(2),
    ];
    console.log(`| ${[basename(path), size, trials.length, ...cells].join(" | ")} |`);
  }
}
