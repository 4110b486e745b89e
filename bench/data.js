import { closeSync, openSync, writeSync } from "node:fs";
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
