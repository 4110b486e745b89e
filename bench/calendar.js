// Forecasts, drift and trends against known truth, on 1,500 customers who join over five years.
// Usage: node bench/calendar.js [DATA SETS]. The default library gets a third as many.
// It then runs the calendars that are not steady, whose two scripts also run alone.
import { cox, fit, lognormal, weibull } from "tcsurv";
import { chanceWithin, customers, dated, exportDay, mean, tableLine } from "./cohorts.js";

const reps = Number(process.argv[2] ?? 90);
const periods = [30, 240];
const small = { survival: [cox(), lognormal()], censoring: cox() };
const isDoubted = ({ summary }) => summary.doubts.length > 0;

async function* fits(truth, options) {
  for (let seed = 1; seed <= (options.survival ? reps : reps / 3); seed++) {
    const cases = customers(1500, seed, truth);
    const rows = cases.map(({ row }) => row);
    yield { cases, rows, model: await fit(rows, { ...dated, ...options, seed, threads: 1 }) };
  }
}

tableLine("library", "data sets", "cases", "days", "events", "held", "width ÷ Poisson's");
const alarms = [];
for (const [name, truth, options] of [
  ["Cox and log-normal", {}, small],
  ["Weibull, which lacks the shape", {}, { survival: weibull(), censoring: cox() }],
  ["Cox and log-normal; 50 clusters", { shared: 0.4 }, { ...small, cluster: "branch" }],
  ["the default", {}, {}],
]) {
  const results = [];
  for await (const { cases, rows, model } of fits(truth, options)) {
    alarms.push(isDoubted(model));
    const { totals } = model.forecast(rows, { within: periods, asOf: dated.studyEnd, by: "plan" });
    for (const total of totals.filter(({ group }) => group !== "paid")) {
      const chances = cases
        .filter(({ row, left }) => left > exportDay && row.plan === (total.group ?? row.plan))
        .map(({ day, survival }) => 1 - survival(exportDay - day + total.within) / survival(exportDay - day));
      const events = mean(chances) * chances.length;
      results.push({
        ...total,
        events,
        held: chanceWithin(total, chances),
        width: (total.upper - total.lower) / (3.29 * Math.sqrt(events)),
      });
    }
  }
  for (const [k, { group, within }] of results.slice(0, 4).entries()) {
    const [events, held, width] = ["events", "held", "width"].map((key) =>
      mean(results.filter((_, i) => i % 4 === k).map((one) => one[key])),
    );
    tableLine(name, results.length / 4, group ? "a fifth" : "all", within, Math.round(events), held, width);
  }
}

tableLine("rise a year", "data sets", "doubted");
tableLine("none", alarms.length, mean(alarms));
for (const rise of [1.1, 1.3]) {
  const doubted = [];
  for await (const { model } of fits({ rise }, { survival: cox(), censoring: cox() }))
    doubted.push(isDoubted(model));
  tableLine(String(rise), doubted.length, mean(doubted));
}

tableLine("a rise of 20% a year", "data sets", "the next year's coverage", "size");
const next = customers(2000, 0, { rise: 1.2, from: exportDay, to: exportDay + 365 });
for (const [name, options] of [
  ["Cox and log-normal, with a trend", { ...small, trend: true }],
  ["the default, with a trend", { trend: true }],
]) {
  const coverages = [];
  const sizes = [];
  for await (const { model } of fits({ rise: 1.2 }, options)) {
    const bounds = model.lowerBound(next.map(({ row }) => row));
    coverages.push(mean(bounds.map((bound, i) => next[i].survival(bound - 1))));
    sizes.push(mean(bounds) / mean(next.map(({ quantile }) => quantile(0.1))));
  }
  tableLine(name, sizes.length, mean(coverages), mean(sizes));
}

await import("./calendar-advice.js");
await import("./calendar-forecasts.js");
