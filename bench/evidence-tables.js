// Prints the tables of docs/internals/evidence.md, and copies its plot, from what bench/evidence.sh wrote.
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { printTable } from "./markdown.js";

const folder = "out/evidence";
const studies = readdirSync(folder).filter((name) => name.endsWith(".json"));
/** The cells of every finished study whose name starts so. */
const cellsOf = (start) =>
  studies
    .filter((name) => name.startsWith(start))
    .flatMap((name) =>
      JSON.parse(readFileSync(`${folder}/${name}`, "utf8") || '{ "cells": [] }').cells.map((cell) => ({
        ...cell,
        study: name.slice(0, -5),
      })),
    );

function crossTable(title, cells, down, across, show) {
  const [rows, columns] = [down, across].map((nameOf) => [...new Set(cells.map(nameOf))]);
  const at = (row, column) => cells.find((cell) => down(cell) === row && across(cell) === column);
  printTable(
    title,
    ["", ...columns],
    rows.map((row) => [row, ...columns.map((column) => (at(row, column) ? show(at(row, column)) : ""))]),
  );
}

const size = ({ setting, boundRatio, meanBound, withoutUpper }) =>
  setting === "frail-few" || (boundRatio === null && withoutUpper !== undefined)
    ? "–"
    : (boundRatio ?? meanBound).toFixed(2);
const share = (cell) => `${cell.share.toFixed(3)}${cell.shareInterval[1] < 0.95 ? " ✗" : ""}`;
const named = ({ setting, cases }) => (cases ? `${setting}: ${cases}` : setting);

const promiseOf = ({ setting, cases = "", withoutUpper }) =>
  [
    /wide|narrow/.test(cases) && "groups",
    withoutUpper !== undefined && "interval",
    /competing|combined/.test(setting) && "competing",
    /entry|combined/.test(setting) && "entry",
    setting === "drifting" && "histories",
    /lasted (?!0$)/.test(cases) && "survived",
  ]
    .filter(Boolean)
    .join(", ") || "lower bound";
const order = ["lower bound", "survived", "entry", "histories", "groups", "interval", "competing"];
const rank = (cell) => (order.indexOf(promiseOf(cell)) + order.length + 1) % (order.length + 1);
printTable(
  "Every kind of promise",
  ["promise", "setting", "cases", "data sets", "share", "size"],
  ["80-", "400-", "2000-", "5000-", "50000-"]
    .flatMap(cellsOf)
    .sort((a, b) => rank(a) - rank(b) || a.setting.localeCompare(b.setting) || a.n - b.n)
    .map((cell) => [
      promiseOf(cell),
      named(cell),
      (2 * cell.n).toLocaleString("en-US"),
      cell.reps,
      share(cell),
      size(cell),
    ]),
);

const byMethod = ({ method }) => method;
crossTable(
  "Double robustness",
  cellsOf("robust-"),
  ({ study, cases, method }) =>
    [study.split("-")[1], cases, method !== "tcsurv" && method].filter(Boolean).join(", "),
  ({ study }) =>
    study
      .split("-")[2]
      .split(",")
      .map((name, k) => `${name === "kaplanMeier" ? "wrong" : "right"} ${"SG"[k]}`)
      .join(", "),
  (cell) => cell.trueCoverage.toFixed(3),
);
crossTable(
  "On a split",
  [...cellsOf("split-"), ...cellsOf("mobile")],
  ({ setting, n, reps }) => `${setting.split(".")[0]}, n = ${n}, ${reps} data sets`,
  byMethod,
  (cell) => `${share(cell)} (${size(cell)})`,
);
crossTable(
  "The marginal guarantee",
  cellsOf("marginal"),
  named,
  byMethod,
  (cell) => `${cell.trueCoverage.toFixed(3)} (${size(cell)})`,
);
if (cellsOf("marginal").length > 0)
  copyFileSync(`${folder}/marginal-coverage.svg`, "docs/figures/marginal-coverage.svg");
