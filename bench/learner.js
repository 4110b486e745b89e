// One of our fits, timed in a fresh process. It takes and prints the same as peer.R.
import {
  boosting,
  cox,
  encode,
  forest,
  gam,
  obliqueForest,
  readTable,
  toSurvivalData,
  weibull,
} from "tcsurv";

const [name, training, test, times] = process.argv.slice(2);
const learner = {
  cox: cox(),
  weibull: weibull(),
  gam: gam(),
  forest: forest({ trees: 500 }),
  obliqueForest: obliqueForest({ trees: 500 }),
  boosting: boosting(),
}[name];
const { data, encoding } = toSurvivalData(await readTable(training), { time: "time", event: "event" });
const start = performance.now();
const model = await learner.fit(data);
const measured = {
  fit: (performance.now() - start) / 1000,
  process: process.uptime(),
  megabytes: process.resourceUsage().maxRSS / 1024,
};
const curves = model.survival(encode(encoding, await readTable(test)), times.split(",").map(Number));
console.log(JSON.stringify({ ...measured, curves: [...curves] }));
