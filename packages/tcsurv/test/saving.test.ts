import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import {
  cox,
  evaluate,
  fit,
  fitReport,
  loadModel,
  modelFrom,
  readModel,
  readTable,
  summaryText,
  writeModel,
} from "tcsurv";
import { expect, test } from "vitest";
import { throughJson } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectError } from "../../../test/support/expect.ts";
import { patients, temporaryFolder } from "../../../test/support/files.ts";
import { checksumOf } from "../src/format/checksum.ts";
import { writeSafely } from "../src/node/safe-write.ts";

const rows = patients();
const columns = { time: "days", event: "died" };
const model = await fit(rows, columns);
const text = JSON.stringify(model);
const fixtures = new URL("../../../test/fixtures/", import.meta.url);

test("a saved model predicts the same bits, and saves to the same text", () => {
  const loaded = loadModel(JSON.parse(text));
  expect(loaded.predict(rows, { times: [100] })).toEqual(model.predict(rows, { times: [100] }));
  expect(JSON.stringify(loaded)).toBe(text);
});

test("a model still loads with its keys in another order", () => {
  const reversed = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  expect(loadModel(JSON.stringify(model, reversed, 2)).lowerBound(rows)).toEqual(model.lowerBound(rows));
});

/** The model with its state changed, and a checksum to match. */
function resaved(change) {
  const { format, formatVersion, checksum, ...saved } = JSON.parse(text);
  const content = { ...saved, state: { ...saved.state, ...change } };
  return { format, formatVersion, checksum: checksumOf(content), ...content };
}

test("predictions come from the state, and not from the summary", () => {
  const bounds = loadModel(resaved({ thresholds: [{ group: null, survived: 0, tau: 0 }] })).lowerBound(rows);
  expect(new Set(bounds)).toEqual(new Set([0]));
});

test.each([
  ["cut short", text.slice(0, -50), "bad-model", "cut short"],
  [
    "edited",
    text.replace(/"coverage":\{"tau":[\d.]+/, '"coverage":{"tau":0.5'),
    "bad-model",
    "changed after it was saved",
  ],
  ["missing a part", { ...JSON.parse(text), times: undefined }, "bad-model", '"times"'],
  ["newer", { format: "tcsurv", formatVersion: 99 }, "newer-model", "Upgrade"],
  ["in need of a later feature", resaved({ requires: ["cure"] }), "newer-model", '"cure"'],
  ["without a τ", resaved({ thresholds: [] }), "bad-model", "no τ"],
  ["something else", { name: "package" }, "bad-model", "not a tcsurv model"],
  ["null", null, "bad-model", "not a tcsurv model"],
])("a model that is %s is refused", (_, json, code, phrase) =>
  expectError(() => loadModel(json), code, phrase),
);

/** Every path to a key, through the first item of each list. */
const pathsIn = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value)
        .slice(0, Array.isArray(value) ? 1 : undefined)
        .flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
    : [];

test("a model that lacks any one part, under a right checksum, is refused or else works", async () => {
  const original = readFileSync(new URL("format-2-promises/model.json", fixtures), "utf8");
  const cases = (await readTable(new URL("format-2-promises/rows.csv", fixtures))).slice(0, 2);
  const { summary, state } = JSON.parse(original);
  const refused = [];
  for (const path of pathsIn({ summary, state: { ...state, competing: {} } })) {
    const { format, formatVersion, checksum, ...content } = JSON.parse(original);
    const parent = path.slice(0, -1).reduce((part, key) => part[key], content);
    if (Array.isArray(parent)) parent.shift();
    else delete parent[path.at(-1)];
    try {
      const damaged = loadModel({ format, formatVersion, checksum: checksumOf(content), ...content });
      summaryText(damaged.summary);
      damaged.explain(cases.slice(1));
      damaged.predict(cases, { times: [5] });
    } catch (error) {
      expect(error.name, `${path}: ${error.stack}`).toBe("TcsurvError");
      refused.push(path.join("."));
    }
  }
  expect(refused).toEqual(
    expect.arrayContaining(["summary.promise", "summary.bounds.percentiles.0", "summary.seed"]),
  );
});

test("a user's own model is loaded by its decoder", async () => {
  const decay = ({ rate }) => ({
    ...modelFrom((_, time) => Math.exp(-rate * time)),
    toJSON: () => ({ kind: "decay", rate }),
  });
  const own = await fit(rows, {
    ...columns,
    survival: { name: "decay", fit: () => decay({ rate: 0.001 }) },
    censoring: cox(),
  });
  await expectError(() => loadModel(throughJson(own)), "bad-model", "`decoders`");
  expect(loadModel(throughJson(own), { decoders: { decay } }).lowerBound(rows)).toEqual(own.lowerBound(rows));
});

test("a write that fails half way leaves the old model whole, and nothing else", async () => {
  const path = join(folder, "model.json");
  await writeModel(path, model);
  function* failing() {
    yield "half a model";
    throw new Error("disk full");
  }
  await expect(writeSafely(path, failing())).rejects.toThrow("disk full");
  expect(readdirSync(folder)).toEqual(["model.json"]);
  expect(JSON.stringify(await readModel(path))).toBe(text);
});
const folder = temporaryFolder();

test.each(readdirSync(fixtures).filter((name) => name.startsWith("format-")))(
  "the model in %s opens whole and gives its predictions",
  async (name) => {
    const read = (file) => JSON.parse(readFileSync(new URL(`${name}/${file}`, fixtures), "utf8"));
    const loaded = loadModel(read("model.json"));
    const table = await readTable(new URL(`${name}/rows.csv`, fixtures));
    const { predictions, ...options } = read("predictions.json");
    const actual = loaded.predict(table, options);
    const exact = ({ lowerBound, upperBound, limitedBy, median }) => [
      lowerBound,
      upperBound ?? Infinity,
      limitedBy,
      median,
    ];
    expect(actual.map(exact)).toEqual(predictions.map(exact));
    expectClose(
      actual.flatMap(({ survival }) => survival),
      predictions.flatMap(({ survival }) => survival),
      1e-12,
    );
    expect(loaded.summary).toMatchObject(read("model.json").summary);
    expect(loadModel(JSON.stringify(loaded)).predict(table, options)).toEqual(actual);
    expect(await fitReport(loaded.summary)).toContain("<svg");
    expect((await evaluate(loaded, table)).rows).toBe(table.length);
  },
);

test("whatever the sizes of the features and the times, a model opens again and predicts alike", () => {
  const rows = patients(90);
  const power = fc.oneof(fc.constantFrom(-300, -168, 90), fc.integer({ min: -300, max: 90 }));
  const property = fc.asyncProperty(power, power, fc.integer({ min: -30, max: 30 }), async (a, b, c) => {
    const scaled = rows.map((row) => ({
      ...row,
      age: row.age * 10 ** a,
      dose: row.dose * 10 ** b,
      days: row.days * 10 ** c,
    }));
    const model = await fit(scaled, { time: "days", event: "died", folds: 3 });
    expect(codesOf(model.summary)).not.toContain("learner-failed");
    expect((await loadModel(JSON.parse(JSON.stringify(model)))).predict(scaled)).toEqual(
      model.predict(scaled),
    );
  });
  return fc.assert(property, { numRuns: 8, endOnFailure: true });
});
