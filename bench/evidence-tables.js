// Prints the tables of docs/evidence.md, and copies its plots, from what the two shell scripts beside it wrote.
import { copyFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";

const cellsOf = (name) => JSON.parse(readFileSync(`out/evidence/${name}.json`, "utf8")).cells;
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const distinct = (cells, key) => [...new Set(cells.map((cell) => cell[key]))];

/** One row for each value of `down`, and one column for each of `across`. */
function table(title, cells, down, across, show) {
  const columns = distinct(cells, across);
  const lines = distinct(cells, down).map((row) => [
    row,
    ...columns.map((column) => show(cells.filter((cell) => cell[down] === row && cell[across] === column))),
  ]);
  console.log(`\n${title}\n`);
  for (const line of [[down, ...columns], ["---", ...columns.map(() => "---")], ...lines])
    console.log(`| ${line.join(" | ")} |`);
}

const average = (cells, key) => mean(cells.map((cell) => cell[key]));
const size = (cells) =>
  cells[0].boundRatio === null
    ? average(cells, "meanBound").toFixed(2)
    : average(cells, "boundRatio").toFixed(3);
const share = (cells) =>
  `${average(cells, "share").toFixed(3)}${cells.length === 1 && cells[0].shareInterval[1] < 0.95 ? " ✗" : ""} (${size(cells)})`;
const coverage = (cells) => `${average(cells, "trueCoverage").toFixed(3)} (${size(cells)})`;
const bySize = (name) =>
  cellsOf(name)
    .map((cell) => ({ ...cell, column: `${cell.method}, ${cell.n}` }))
    .sort((a, b) => b.method.localeCompare(a.method));

const crossFitted = ["400", "harder", "noisy", "small", "sparse", "large"].flatMap((name) =>
  cellsOf(`cross-fit-${name}`),
);
table(
  "cross-fitting",
  crossFitted.map((cell) => ({ ...cell, rows: 2 * cell.n })).sort((a, b) => a.rows - b.rows),
  "setting",
  "rows",
  (cells) => (cells.length > 0 ? share(cells) : ""),
);
table("split-designs", cellsOf("split-designs"), "setting", "method", share);

for (const name of ["conditional-default-library", "conditional-paper-library"]) {
  table(
    name,
    [...bySize(name), ...bySize(name).map((cell) => ({ ...cell, setting: "all" }))],
    "setting",
    "column",
    share,
  );
}
table("screened", bySize("screened"), "setting", "column", share);
for (const name of ["marginal-known", "marginal-unknown", "marginal-gaussian"])
  table(name, cellsOf(name), "setting", "method", coverage);
const models = ["lognormal-cox", "lognormal-kaplanMeier", "kaplanMeier-cox", "kaplanMeier-kaplanMeier"];
table(
  "robustness",
  models.flatMap((name) => cellsOf(`robustness-${name}`).map((cell) => ({ ...cell, models: name }))),
  "models",
  "method",
  coverage,
);
table(
  "harder",
  cellsOf("harder"),
  "setting",
  "method",
  (cells) => `${share(cells)}, ${cells[0].trueCoverage.toFixed(3)}`,
);
if (existsSync("out/evidence/mobile-marginal.json")) {
  table("mobile-conditional", cellsOf("mobile-conditional"), "n", "method", share);
  table("mobile-marginal", cellsOf("mobile-marginal"), "n", "method", coverage);
}

mkdirSync("docs/figures", { recursive: true });
for (const name of ["conditional-default-library-share", "marginal-unknown-coverage", "harder-coverage"]) {
  copyFileSync(`out/evidence/${name}.svg`, `docs/figures/${name}.svg`);
}
