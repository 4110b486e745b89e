// The default stack's curves against the truth and against survSuperLearner's published errors, then on real cohorts.
import { integratedBrierScore } from "@tcsurv/metrics";
import { drawSample, setting, trueCurves } from "@tcsurv/studies";
import {
  cox,
  defaultLibrary,
  forest,
  gam,
  kaplanMeier,
  readTable,
  selectRows,
  superLearner,
  toSurvivalData,
  weibull,
} from "tcsurv";

const dataSets = 20;
const rival = [
  { name: 1, horizon: 10, error: 0.022 },
  { name: 2, horizon: 14, error: 0.064 },
  { name: 3, horizon: 5, error: 0.037 },
  { name: 4, horizon: 12, error: 0.027 },
  { name: 5, horizon: 5, error: 0.051 },
  { name: 6, horizon: 5, error: 0.064 },
];
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
// The weights of S do not depend on G.
const stackOf = async (data, survival = defaultLibrary(data)) =>
  (await superLearner(data, { survival, censoring: kaplanMeier() })).survival;

/** Like for like: the rival's four learners for both curves, its loss and its ten folds. */
async function stackOfFour(data) {
  const library = [cox(), weibull(), gam(), forest()];
  return (await superLearner(data, { survival: library, censoring: library, loss: "westling", folds: 10 }))
    .survival;
}

async function errorOf({ name, horizon }, fit) {
  const times = Array.from({ length: 20 }, (_, j) => (horizon * (j + 1)) / 20);
  const errors = [];
  for (let seed = 1001; seed <= 1000 + dataSets; seed++) {
    const model = await fit(drawSample(setting(name), 1000, seed).data);
    const { features } = drawSample(setting(name), 500, -seed).data;
    const truth = trueCurves(setting(name)).survival.survival(features, times);
    errors.push(Math.sqrt(mean(model.survival(features, times).map((value, i) => (value - truth[i]) ** 2))));
  }
  return mean(errors);
}

console.log(
  "| setting | survSuperLearner | the same four learners | the default library |\n|---|---|---|---|",
);
const ratios = [];
for (const target of rival) {
  const errors = [await errorOf(target, stackOfFour), await errorOf(target, stackOf)];
  ratios.push(errors.map((error) => error / target.error));
  console.log(
    `| ${target.name} | ${target.error} | ${errors.map((error) => error.toFixed(4)).join(" | ")} |`,
  );
}
console.log(
  `| mean ratio | 1 | ${[0, 1].map((k) => mean(ratios.map((pair) => pair[k])).toFixed(2)).join(" | ")} |\n`,
);

const libraries = {
  "default stack": undefined,
  Cox: cox(),
  "Kaplan–Meier": kaplanMeier(),
};
const cohorts = [
  ...["gbsg", "pbc", "veteran"].map((name) => [
    name,
    `../test/fixtures/${name}.csv`,
    { time: "time", event: "event" },
  ]),
  ["rotterdam", "../examples/rotterdam.csv", { time: "days", event: "relapsed" }],
];
console.log(
  `| five-fold integrated Brier score | ${Object.keys(libraries).join(" | ")} |\n|---|---|---|---|`,
);
for (const [name, path, columns] of cohorts) {
  const { data } = toSurvivalData(await readTable(new URL(path, import.meta.url)), columns);
  const sorted = data.time.toSorted();
  const times = [
    ...new Set(Array.from({ length: 16 }, (_, k) => sorted[Math.floor(((k + 1) * sorted.length) / 20)])),
  ];
  const scores = [];
  for (const library of Object.values(libraries)) {
    const byFold = [];
    for (let fold = 0; fold < 5; fold++) {
      const part = (isHeldOut) =>
        selectRows(
          data,
          [...sorted.keys()].filter((row) => (row % 5 === fold) === isHeldOut),
        );
      byFold.push(integratedBrierScore(part(true), await stackOf(part(false), library), times));
    }
    scores.push(mean(byFold).toFixed(4));
  }
  console.log(`| ${name} | ${scores.join(" | ")} |`);
}
