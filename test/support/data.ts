import { readFileSync } from "node:fs";
import { featureMatrix, survivalData } from "@tcsurv/core";
import { drawSample, setting } from "@tcsurv/studies";
import fc from "fast-check";

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

/** Values from R, written by test/reference/make.R. */
export const reference = (name) => JSON.parse(read(`reference/${name}.json`));

export function cohort(name, { time = (t, _row) => t, weight = (_row) => 1 } = {}) {
  const [header, ...lines] = read(`fixtures/${name}.csv`).trim().split("\n");
  const rows = lines.map((line) => line.split(",").map(Number));
  return survivalData({
    time: rows.map((row, i) => time(row[0], i)),
    event: rows.map((row) => row[1]),
    weights: rows.map((_, i) => weight(i)),
    features: featureMatrix(
      rows.map((row) => row.slice(2)),
      header.split(",").slice(2),
    ),
  });
}

export const inMonths = (days) => Math.ceil(days / 30);

export const simulated = (name, rows, seed = 1) => drawSample(setting(name), rows, seed).data;

/** Small data sets on the times 0 to 6, so that nearly everything is tied. */
export const tiedData = (minLength = 2) =>
  fc
    .array(fc.tuple(fc.nat(6), fc.boolean(), fc.nat(3)), { minLength, maxLength: 60, size: "max" })
    .map((rows) =>
      survivalData({
        time: rows.map((row) => row[0]),
        event: rows.map((row) => row[1]),
        features: rows.map((row) => [row[2]]),
      }),
    );

export const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;

export const rootMeanSquare = (a, b) => Math.sqrt(mean(a.map((value, i) => (value - b[i]) ** 2)));

export const throughJson = (value) => JSON.parse(JSON.stringify(value));

/** Survival data as the plain objects that `fit` takes. */
export const rowsOf = ({ time, event, features: { values, columns, names } }) =>
  Array.from(time, (y, row) => ({
    time: y,
    event: event[row],
    ...Object.fromEntries(names.map((name, j) => [name, values[row * columns + j]])),
  }));

/** Two indicators of three levels, of which the one without an indicator has no events; and a feature of no effect. */
export function withEventlessReference() {
  const rows = Array.from({ length: 90 }, (_, row) => row);
  return survivalData({
    time: rows.map((row) => 1 + ((row * 37) % 90)),
    event: rows.map((row) => Number(row % 3 > 0 && row % 5 > 0)),
    features: featureMatrix(
      rows.map((row) => [Number(row % 3 === 1), Number(row % 3 === 2), row % 7]),
      ["second", "third", "other"],
    ),
  });
}
