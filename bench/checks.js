// The promise for events that are found only at checks, counted on the real times. Usage: node bench/checks.js [DATA SETS]
import { cox, fit, lognormal } from "tcsurv";
import { inspected, mean } from "./cohorts.js";

const reps = Number(process.argv[2] ?? 100);
const schedules = {
  "every 3": [() => 3, { checkedEvery: 3, exclude: ["well"] }],
  "every 3, give or take a week": [
    ({ uniform }, last) => 3 * Math.round(last / 3 + 1) - last + (uniform() - 0.5) / 2,
  ],
  "from 1 to 5 apart": [({ uniform }) => 1 + 4 * uniform()],
  "every 3, with neither flag": [() => 3, { exclude: ["well"] }],
};
const learners = { survival: [cox(), lognormal()], censoring: cox() };

console.log(
  "| checks | data sets | share | mean coverage | the same, once well at 9 |\n|---|---|---|---|---|",
);
for (const [name, [gapOf, flags = { lastWell: "well" }]] of Object.entries(schedules)) {
  const fresh = inspected(2000, 0, gapOf);
  const rows = fresh.map(({ row: { load } }) => ({ load }));
  const coverages = [];
  const later = [];
  for (let seed = 1; seed <= reps; seed++) {
    const parts = inspected(600, seed, gapOf).map(({ row }) => row);
    const model = await fit(parts, {
      time: "months",
      event: "cracked",
      ...flags,
      ...learners,
      seed,
      threads: 1,
    });
    const coverageFrom = (survived) =>
      mean(model.lowerBound(rows, { survived }).map((bound, i) => fresh[i].survival(bound))) /
      mean(fresh.map(({ survival }) => survival(survived)));
    coverages.push(coverageFrom(0));
    later.push(coverageFrom(9));
  }
  const share = (some) => mean(some.map((coverage) => coverage >= 0.9)).toFixed(3);
  console.log(
    `| ${name} | ${reps} | ${share(coverages)} | ${mean(coverages).toFixed(3)} | ${share(later)}, ${mean(later).toFixed(3)} |`,
  );
}
