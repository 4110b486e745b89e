import { readFileSync } from "node:fs";
import { TcsurvError } from "@tcsurv/core";
import { parseTable, toSurvivalData } from "@tcsurv/table";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import { fit, loadModel } from "tcsurv";
import { expect, test } from "vitest";
import { learnersFrom } from "../packages/tcsurv/src/cli/learner-text.ts";
import { checksumOf } from "../packages/tcsurv/src/format/checksum.ts";
import { expectEvery } from "./support/expect.ts";
import { patients } from "./support/files.ts";

/** Any input ends in a result or a TcsurvError. */
function fuzz(inputs, work, numRuns) {
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await work(input);
    } catch (error) {
      if (!(error instanceof TcsurvError)) throw error;
    }
  });
  return fc.assert(property, { numRuns: numRuns * Number(process.env.FUZZ_TIMES ?? 1) });
}

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((all) => all.join(""));
const fixture = (path) => readFileSync(`test/fixtures/${path}`);

test("layouts", () =>
  fuzz(
    textOf(
      [..."\n\n\n\r,,;\t|\"'# {}[]:", "  ", "sep=", "a", "b", "1", "2.5", "1,5", "NA", "Total", "\ufeff"],
      60,
    ),
    async (text) => [...(await parseTable(text))],
    3000,
  ));

test("numbers, durations and dates give times that are finite and not negative", () => {
  const cell = textOf(
    [..."0123456789-/.,:+ TZe%$", "2020", "12", "31", "Feb", "mars", " days", "PM", "年", "P", "D"],
    7,
  );
  const inputs = fc.tuple(fc.array(cell, { minLength: 1, maxLength: 3 }), fc.boolean());
  return fuzz(
    inputs,
    ([cells, areDates]) => {
      const rows = cells.map((end) => ({ start: "1900-01-01", end, died: 1 }));
      const columns = areDates ? { start: "start", end: "end" } : { time: "end", features: [] };
      const { time } = toSurvivalData(rows, { ...columns, event: "died" }).data;
      expectEvery(time, (value) => value >= 0 && value < Infinity);
    },
    4000,
  );
});

test("learner specifications", () =>
  fuzz(
    textOf(
      [
        ..."(),=[] -",
        "cox",
        "forest",
        "screened",
        "trees",
        "penalty",
        "1",
        "1e9",
        "true",
        "__proto__",
        "constructor",
      ],
      12,
    ),
    (text) => learnersFrom(text),
    4000,
  ));

const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
function damaged(bytes, changes) {
  const copy = Uint8Array.from(bytes);
  for (const [place, byte] of changes) copy[place % copy.length] = byte;
  return copy;
}

test.each(["v5.xpt", "v8.xpt", "xlsxwriter.xlsx"])("damaged copies of %s", (name) =>
  fuzz(damage, async (changes) => [...(await parseTable(damaged(fixture(`files/${name}`), changes)))], 500),
);

test("a workbook's damaged XML", () => {
  const parts = unzipSync(fixture("files/xlsxwriter.xlsx"));
  const names = Object.keys(parts).filter((name) => /workbook|sheet2|styles|Strings/.test(name));
  const pieces = fc.constantFrom("<", ">", '"', "99999999", "-", "&", "&#0;", "A", ":", "<c>", "</row>");
  return fuzz(
    fc.tuple(fc.constantFrom(...names), fc.nat(), pieces),
    async ([name, place, piece]) => {
      const xml = new TextDecoder().decode(parts[name]);
      const changed = xml.slice(0, place % xml.length) + piece + xml.slice(place % xml.length);
      return [...(await parseTable(zipSync({ ...parts, [name]: strToU8(changed) }, { level: 0 })))];
    },
    500,
  );
});

test("a model file with one value changed, and its checksum made right", async () => {
  const rows = patients(80);
  const text = JSON.stringify(await fit(rows, { time: "days", event: "died" }));
  const values = fc.constantFrom(undefined, null, -1, 0, 0.5, 1e9, "", "AAAA", [], {}, true);
  await fuzz(
    fc.tuple(fc.array(fc.nat(), { minLength: 1, maxLength: 8, size: "max" }), values),
    async ([path, value]) => {
      const { format, formatVersion, checksum: _, ...content } = JSON.parse(text);
      let parent = { content };
      let key = "content";
      for (const step of path) {
        const keys = typeof parent[key] === "object" ? Object.keys(parent[key] ?? {}) : [];
        if (keys.length > 0) {
          parent = parent[key];
          key = keys[step % keys.length];
        }
      }
      parent[key] = value;
      const saved = JSON.parse(JSON.stringify(content));
      const model = await loadModel({ format, formatVersion, checksum: checksumOf(saved), ...saved });
      for (const { lowerBound } of model.predict(rows.slice(0, 3))) expect(lowerBound).not.toBeNaN();
    },
    400,
  );
});
