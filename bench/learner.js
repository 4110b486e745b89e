// One of our fits, timed in a fresh process. It takes and prints the same as peer.R.
import { cox, encode, forest, gam, readTable, toSurvivalData, weibull } from "tcsurv";

const [name, training, test, times] = process.argv.slice(2);
const learner = { cox: cox(), weibull: weibull(), gam: gam(), forest: forest({ trees: 500 }) }[name];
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
