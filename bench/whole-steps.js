// The stack against its true member, where times are rounded up and a feature fixes the censoring time.
// Usage: node bench/whole-steps.js [DATA SETS]
import { createRandom } from "@tcsurv/core/numerics";
import { mean } from "@tcsurv/core/support";
import {
  cox,
  defaultLibrary,
  featureMatrix,
  kaplanMeier,
  lognormal,
  superLearner,
  survivalData,
  weibull,
} from "tcsurv";

const dataSets = Number(process.argv[2] ?? 20);
const times = Array.from({ length: 12 }, (_, j) => 3 * (j + 1));
const rateOf = ([x, z]) => Math.exp(-3.6 + 1.1 * x - 0.9 * z);
const drawCases = (random, rows) =>
  Array.from({ length: rows }, () => [random.normal(), Number(random.uniform() < 0.4), 1 + random.below(60)]);

function drawData(random) {
  const features = drawCases(random, 3000);
  const ends = features.map((one) => Math.ceil(-Math.log(random.uniform()) / rateOf(one)));
  return survivalData({
    features,
    time: features.map(([, , censoring], row) => Math.min(ends[row], censoring)),
    event: features.map(([, , censoring], row) => ends[row] <= censoring),
  });
}

/** The root mean squared error, at the times before each case's censoring. */
function errorOf(model, cases) {
  const curves = model.survival(featureMatrix(cases), times);
  const squares = cases.flatMap((one, row) =>
    times
      .filter((time) => time < one[2])
      .map((time, j) => (curves[row * times.length + j] - Math.exp(-time * rateOf(one))) ** 2),
  );
  return Math.sqrt(mean(squares));
}

const stackOf = async (data, survival) =>
  (await superLearner(data, { survival, censoring: kaplanMeier() })).survival;
const withoutSteps = (library) => [
  ...library.filter(({ name }) => !name.includes("timeStep")),
  weibull(),
  lognormal({ spread: "features", bends: 3 }),
];
const fits = {
  Cox: (data) => cox().fit(data),
  "the default stack": (data) => stackOf(data, defaultLibrary(data)),
  "the same without `timeStep`": (data) => stackOf(data, withoutSteps(defaultLibrary(data))),
};

console.log("| model | error | over Cox's |\n|---|---|---|");
let ofCox;
for (const [name, fit] of Object.entries(fits)) {
  const errors = [];
  for (let seed = 1; seed <= dataSets; seed++) {
    const random = createRandom(seed);
    errors.push(errorOf(await fit(drawData(random)), drawCases(random, 2000)));
  }
  ofCox ??= mean(errors);
  console.log(`| ${name} | ${mean(errors).toFixed(4)} | ${(mean(errors) / ofCox).toFixed(2)} |`);
}
