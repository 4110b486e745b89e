// Ranks the default fit among the tuned learners of Burk et al. (arXiv:2406.04098), on their folds and by their score.
// Usage: node bench/public-benchmark.js FOLDER [TASK…]. docs/internals/performance.md says what the folder must hold.
import { join } from "node:path";
import { fit, forCensoring, kaplanMeier, readTable, selectRows, toSurvivalData } from "tcsurv";

const [folder, ...chosen] = process.argv.slice(2);
if (!folder) {
  console.error("Give the folder that holds published.csv and the tasks.");
  process.exit(2);
}
const columns = { time: "time", event: "event" };
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const read = async (name) => [...(await readTable(join(folder, `${name}.csv`)))];
const outcomesOf = (rows) => toSurvivalData(rows, { ...columns, features: [] }).data;

/** Their score runs over the test times, until over 80% of the test rows have left. */
function scoredTimes({ time }) {
  const sorted = time.toSorted();
  const lastEarly = sorted[Math.floor(0.8 * sorted.length)];
  const end = sorted.find((t) => t > lastEarly) ?? lastEarly;
  return [...new Set(sorted.filter((t) => t <= end))];
}

/** Unlike ours, it weights by the training rows' censoring curve, read at each time and not just before. */
async function theirBrierScore(model, training, test) {
  const trained = outcomesOf(training);
  const tested = outcomesOf(test);
  const censoring = await kaplanMeier().fit(forCensoring(trained));
  const weightsAt = (times) =>
    censoring.survival(selectRows(trained, [0]).features, times).map((chance) => 1 / Math.max(0.001, chance));
  const times = scoredTimes(tested);
  const whileAlive = weightsAt(times);
  const afterEvent = weightsAt(tested.time);
  const spans = times.map((time, j) => ((times[j + 1] ?? time) - (times[j - 1] ?? time)) / 2);
  const areas = test.map((row, i) =>
    model.survival([row], times).reduce((area, chance, j) => {
      const isAlive = tested.time[i] > times[j];
      const weight = isAlive ? whileAlive[j] : tested.event[i] * afterEvent[i];
      return area + spans[j] * weight * (Number(isAlive) - chance) ** 2;
    }, 0),
  );
  return mean(areas) / (times.at(-1) - times[0]);
}

async function ourScore(task) {
  const rows = await read(task);
  const scores = [];
  for (const heldOut of new Set(rows.map(({ fold }) => fold))) {
    const part = (isTest) =>
      rows.filter(({ fold }) => (fold === heldOut) === isTest).map(({ fold: _, ...row }) => row);
    scores.push(await theirBrierScore(await fit(part(false), columns), part(false), part(true)));
  }
  return mean(scores);
}

const rankIn = (scores, name) => 1 + Object.values(scores).filter((score) => score < scores[name]).length;
const published = await read("published");
const results = [];
console.log("| task | rank | tcsurv | oblique forest | Cox |\n|---|---|---|---|---|");
for (const task of chosen.length > 0 ? chosen : new Set(published.map((row) => row.task))) {
  const theirs = published
    .filter((row) => row.task === task)
    .map(({ learner, brier }) => [learner, Number(brier)]);
  const scores = { ...Object.fromEntries(theirs), tcsurv: await ourScore(task) };
  results.push(scores);
  const shown = [scores.tcsurv, scores.ORSF, scores.CPH].map((score) => score.toFixed(4));
  console.log(`| ${task} | ${rankIn(scores, "tcsurv")} | ${shown.join(" | ")} |`);
}

const standings = Object.keys(results[0]).map((name) => ({
  name,
  rank: mean(results.map((scores) => rankIn(scores, name))),
  ratio: Math.exp(mean(results.map((scores) => Math.log(scores[name] / scores.ORSF)))),
}));
console.log("\n| learner | mean rank | Brier score ÷ the oblique forest's |\n|---|---|---|");
for (const { name, rank, ratio } of standings.sort((a, b) => a.rank - b.rank))
  console.log(`| ${name} | ${rank.toFixed(2)} | ${ratio.toFixed(3)} |`);
