// DFT-adaptive-T as Si and Qiu ran it: with a linear Weibull model, and bounds that may pass the end of follow-up.
import { calibrate, cox, weibull } from "tcsurv";
import { dftAdaptiveT, drawSample, setting } from "tcsurv/studies";

const dataSets = 200;
const rows = 1000;
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

async function coveragesIn(name, seed) {
  const [training, calibration, test] = [0, 1, 2].map((part) =>
    drawSample(setting(name), rows, 3 * seed + part),
  );
  const known = ({ data, censoringTime }) => ({ ...data, censoringTime });
  const curves = {
    survival: await weibull().fit(training.data),
    censoring: await cox().fit({
      ...training.data,
      time: training.censoringTime,
      event: training.data.event.map(() => 1),
    }),
    times: training.data.time,
  };
  const last = Math.max(...curves.times);
  const beyond = Array.from({ length: 300 }, (_, k) => last * 1.02 ** (k + 1));
  const rules = [
    dftAdaptiveT(known(calibration), { ...curves, times: [...curves.times, ...beyond] }),
    dftAdaptiveT(known(calibration), curves),
    await calibrate(calibration.data, { ...curves, guarantee: "marginal" }),
  ];
  return rules.map((rule) =>
    mean(rule.lowerBound(test.data.features).map((bound, row) => test.eventTime[row] >= bound)),
  );
}

console.log(
  "| setting | dftAdaptiveT, as published | capped at the last training time | tcsurv |\n|---|---|---|---|",
);
for (const name of ["3", "4", "4-as-coded"]) {
  const coverages = [];
  for (let seed = 0; seed < dataSets; seed++) coverages.push(await coveragesIn(name, seed));
  console.log(
    `| ${name} | ${[0, 1, 2].map((k) => mean(coverages.map((all) => all[k])).toFixed(3)).join(" | ")} |`,
  );
}
