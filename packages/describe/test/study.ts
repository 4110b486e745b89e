import { readFileSync } from "node:fs";
import { readTable } from "@tcsurv/table/node";

// The study that test/reference/describe.R gives to R.

export const reference = JSON.parse(readFileSync("test/reference/describe.json", "utf8"));
export const rows = [...(await readTable("test/fixtures/gbsg.csv"))].map((row, i) => {
  const time = Math.ceil(row.time / 30);
  const design = {
    w: 0.5 + (i % 4) * 0.75,
    site: i % 40,
    n: 1 + (i % 3),
    entry: Math.floor((time * (i % 5)) / 5),
  };
  return {
    ...row,
    ...design,
    time,
    stage: ["I", "II", "III"][row.grade - 1],
    cause: row.event && 1 + (i % 2),
  };
});
export const usual = {
  time: "time",
  event: "event",
  features: ["age", "nodes", "stage"],
  times: reference.times,
};
export const limits = ({ estimate, lower, upper }) => [estimate, lower, upper];
export const robust = { weights: "w", cluster: "site" };

export const designs = [
  ["plain", {}],
  ["counts", { count: "n" }],
  ["entry", { entry: "entry" }],
  ["robust", robust],
  ["robustEntry", { ...robust, entry: "entry" }],
];
