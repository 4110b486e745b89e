import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createRandom } from "@tcsurv/core/numerics";
import { strToU8, zipSync } from "fflate";
import { afterAll } from "vitest";

/** The command, as a checkout runs it. */
export const bin = fileURLToPath(new URL("../../packages/tcsurv/bin/tcsurv.js", import.meta.url));

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tcsurv-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Made-up patients, as plain objects. */
export function patients(count = 240, seed = 1) {
  const random = createRandom(seed);
  return Array.from({ length: count }, () => {
    const age = 40 + random.below(40);
    const dose = (1 + random.below(999)) / 100;
    const site = ["zürich", "são paulo", "oslo"][random.below(3)];
    const lasts = Math.ceil(Math.exp(9 - age / 20 + dose / 10 + (site === "oslo") + 0.6 * random.normal()));
    const observed = 100 + random.below(4000);
    return { days: Math.min(lasts, observed), died: Number(lasts <= observed), age, dose, site };
  });
}

export const gridOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)];

export function delimited(grid, delimiter = ",", lineEnd = "\n") {
  const cell = (value) =>
    /["\r\n]/.test(value) || String(value).includes(delimiter)
      ? `"${String(value).replaceAll('"', '""')}"`
      : value;
  return grid.map((cells) => cells.map(cell).join(delimiter) + lineEnd).join("");
}

export const csvOf = (rows) => delimited(gridOf(rows));

/** The least that makes an .xlsx file, from grids, or the XML of their rows, by sheet name. */
export function workbook(sheets, otherParts = {}) {
  const names = Object.keys(sheets);
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (value, place) =>
    typeof value === "number"
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (cells, i) =>
    `<row r="${i + 1}">${cells.map((value, j) => cell(value, "ABCDEFGH"[j] + (i + 1))).join("")}</row>`;
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${relations}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, k) => `<Relationship Id="r${k}" Type="${relations}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join("")}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, k) => [
        `xl/worksheets/sheet${k}.xml`,
        `<worksheet><sheetData>${typeof sheets[name] === "string" ? sheets[name] : sheets[name].map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
    ...otherParts,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}
