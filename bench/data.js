import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import { createRandom } from "@tcsurv/core/numerics";
import { drawSample, setting } from "@tcsurv/studies";

/** Writes a sample of a setting as CSV, with the columns time, event, w1, w2, … Any more columns are noise. */
export function writeSample(path, name, rows, seed, columns = setting(name).features) {
  const { time, event, features } = drawSample({ ...setting(name), features: columns }, rows, seed).data;
  const file = openSync(path, "w");
  let text = `time,event,${features.names}\n`;
  for (let row = 0; row < rows; row++) {
    const values = features.values.subarray(row * features.columns, (row + 1) * features.columns);
    text += `${time[row].toPrecision(9)},${event[row]},${Array.from(values, (value) => value.toFixed(6))}\n`;
    if (text.length < 1e6 && row < rows - 1) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
  return path;
}

/**
 * A file shaped like a fleet's records: makes that are far from equally common, a dozen sites, two numbers, whole days,
 * and about 5% events.
 */
export function writeFleet(path, rows, seed) {
  const random = createRandom(seed);
  const effects = createRandom(0);
  const [makes, sites] = [70, 12].map((levels, k) =>
    Array.from({ length: levels }, () => [0.6, 0.25][k] * effects.normal()),
  );
  const lines = Array.from({ length: rows }, () => {
    const make = Math.floor(70 * random.uniform() ** 2);
    const site = random.below(12);
    const load = random.uniform();
    const heat = random.normal();
    const risk = Math.exp(makes[make] + sites[site] + 0.8 * load + 0.3 * heat + 0.15 * heat ** 2);
    const life = 14_000 * (-Math.log(1 - random.uniform()) / risk) ** (1 / 1.3);
    const followed = (600 + 25 * (make % 40) + 40 * site) * (0.2 + 1.1 * random.uniform());
    return `${Math.ceil(Math.min(life, followed))},${Number(life <= followed)},make-${make},site-${site},${load.toFixed(3)},${(35 + 5 * heat).toFixed(1)}\n`;
  });
  writeFileSync(path, `time,event,make,site,load,heat\n${lines.join("")}`);
  return path;
}
