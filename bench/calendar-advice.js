// Fits each law, takes whatever remedy is offered until none is, and counts the true coverage of the next year's cases.
// Usage: node bench/calendar-advice.js [DATA SETS] [PART OF A LAW'S NAME] [default]
import { cox, fit } from "tcsurv";
import { exported, lastDay, laws, subscribers } from "./calendar-laws.js";
import { mean, tableLine } from "./cohorts.js";

const [reps = 100, wanted = "", library] = process.argv.slice(2);
const learners = library ? {} : { survival: cox(), censoring: cox() };
const ofCalendar = [
  "calendar-drift",
  "safe-drift",
  "late-reporting",
  "missing-early-events",
  "unsupported-trend",
];

tableLine(
  "law",
  "data sets",
  "named",
  "doubted",
  "remedies taken",
  "holds, or is doubted",
  "with a remedy",
  "with `--trend` unasked",
);
for (const [name, law] of Object.entries(laws).filter(([name]) => name.includes(wanted))) {
  const next = subscribers({ ...law, purged: undefined }, 400, 0, { from: lastDay + 1, to: lastDay + 366 });
  const isSafe = (model) =>
    model.summary.doubts.length > 0 ||
    mean(model.lowerBound(next.map(({ row }) => row)).map((bound, i) => next[i].survival(bound - 1))) >= 0.9;
  const results = [];
  for (let seed = 1; seed <= Number(reps); seed++) {
    const rows = subscribers(law, law.from ? 2400 : 1500, seed).map(({ row }) => row);
    let options = { ...exported, ...law.options, ...learners, seed, threads: 1 };
    const plain = await fit(rows, options);
    const trended = await fit(rows, { ...options, trend: true });
    let model = plain;
    const taken = [];
    while (taken.length < 4) {
      const [remedy] = model.warnings.flatMap(({ code, remedies = [] }) =>
        ofCalendar.includes(code) ? remedies : [],
      );
      if (!remedy) break;
      options = { ...options, ...remedy };
      model = remedy.trend && taken.length === 0 ? trended : await fit(rows, options);
      taken.push(...Object.keys(remedy));
    }
    const shape = plain.warnings.some(({ code }) => code === "season") ? "season" : plain.summary.drift.shape;
    results.push({
      shape,
      isDoubted: plain.summary.doubts.length > 0,
      taken,
      holds: isSafe(model),
      withTrend: isSafe(trended),
    });
  }
  const tally = (words) =>
    [...new Set(words)]
      .map((word) => [word, words.filter((other) => other === word).length])
      .sort((a, b) => b[1] - a[1])
      .map((pair) => pair.join(" "))
      .join(", ") || "none";
  const helped = results.filter(({ taken }) => taken.length > 0);
  tableLine(
    name,
    results.length,
    tally(results.map(({ shape }) => shape)),
    results.filter(({ isDoubted }) => isDoubted).length,
    tally(helped.map(({ taken }) => taken.join(" + "))),
    results.filter(({ holds }) => holds).length,
    `${helped.filter(({ holds }) => holds).length} of ${helped.length}`,
    results.filter(({ withTrend }) => withTrend).length,
  );
}
