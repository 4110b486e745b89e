// Forecasts and running cases' bounds under seasons, and past the oldest age, against known truth.
// Usage: node bench/calendar-forecasts.js [DATA SETS] [PART OF A LAW'S NAME] [default]
import { createRandom, normalTail } from "@tcsurv/core/numerics";
import { cox, fit } from "tcsurv";
import { exported, lastDay, laws, machines, subscribers } from "./calendar-laws.js";
import { chanceWithin, mean, tableLine } from "./cohorts.js";

const [reps = 100, wanted = "", library] = process.argv.slice(2);
const learners = library ? {} : { survival: cox(), censoring: cox() };
const seeds = Array.from({ length: Number(reps) }, (_, k) => k + 1);

/** `cases` have their true `survival`, and the forecast's are among them. */
function scoresOf(forecast, cases) {
  const ahead = (to) =>
    forecast.cases.map((one) => cases[one.row].survival(to(one)) / cases[one.row].survival(one.survived));
  const counts = forecast.totals.flatMap((total) => {
    const chances = ahead(({ survived }) => survived + total.within).map((chance) => 1 - chance);
    const due = mean(chances) * chances.length;
    return [
      chanceWithin(total, chances),
      total.expected / due,
      (total.upper - total.lower) / (3.29 * Math.sqrt(due)),
    ];
  });
  const coverage = mean(ahead(({ survived, lowerBound }) => Math.max(survived, lowerBound - 1)));
  return [...counts, coverage, Number(coverage >= 0.9)];
}

async function study(name, casesOf, options, forecasting) {
  if (!name.includes(wanted)) return;
  const results = [];
  for (const seed of seeds) {
    const cases = casesOf(seed);
    const rows = cases.map(({ row }) => row);
    const model = await fit(rows, { ...options, ...learners, seed, threads: 1 });
    results.push(scoresOf(model.forecast(rows, forecasting), cases));
  }
  tableLine(
    name,
    results.length,
    forecasting.within.join(", "),
    ...results[0].map((_, k) => mean(results.map((scores) => scores[k]))),
  );
}

const each = ["held", "forecast ÷ truth", "width ÷ Poisson's"];
tableLine("law", "data sets", "days", ...each, ...each, "coverage of the running", "share");
const today = { within: [30, 90], asOf: exported.studyEnd };
for (const name of ["steady", "a yearly cycle", "a renewal day"])
  await study(name, (seed) => subscribers(laws[name], 1500, seed), exported, today);
await study(
  "a renewal day, seen twice",
  (seed) => subscribers(laws["a renewal day"], 1500, seed, { from: lastDay - 800 }),
  exported,
  today,
);
const cure = { cured: 0.4, shape: 1.5, onDay: () => 3 };
await study("40% never end", (seed) => subscribers(cure, 1500, seed), exported, {
  ...today,
  within: [90, 365],
});
await study("wearing out", (seed) => subscribers(laws["wearing out"], 1500, seed), exported, {
  ...today,
  within: [90, 365],
});
await study(
  "wearing out, after late entry",
  (seed) => machines(3000, seed),
  { time: "days", event: "failed", entry: "entry" },
  { within: [200, 500] },
);

// One cohort of 300, all followed to day 9,000.
const weibull = (shape, share) => (time) => (1 - share) ** ((time / 9000) ** shape);
for (const [name, survival] of Object.entries({
  "one cohort, Weibull shape 7": weibull(7, 0.17),
  "one cohort, Weibull shape 2": weibull(2, 0.3),
  "one cohort, no ageing": weibull(1, 0.3),
  "one cohort, Weibull shape 0.5": weibull(0.5, 0.3),
  "one cohort, log-normal": (time) => normalTail((Math.log(time) - Math.log(11_000)) / 0.4),
  "one cohort, 40% never end": (time) => 0.4 + 0.6 * Math.exp(-((time / 5000) ** 1.5)),
  "one cohort, 40% never end, no ageing": (time) => 0.4 + 0.6 * Math.exp(-time / 3000),
})) {
  const cohort = (seed) => {
    const { uniform } = createRandom(seed);
    return Array.from({ length: 300 }, () => {
      const luck = uniform();
      let days = 9000;
      for (let step = 8192; step >= 1; step /= 2)
        if (days > step && survival(days - step) < luck) days -= step;
      return { row: { days, failed: Number(survival(days) < luck) }, survival };
    });
  };
  await study(name, cohort, { time: "days", event: "failed" }, { within: [1095, 1825] });
}
