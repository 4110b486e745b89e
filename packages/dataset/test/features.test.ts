import { encode, toSurvivalData } from "@tcsurv/table";
import { expect, test } from "vitest";
import { codesOf, expectError } from "../../../test/support/expect.ts";
import { patients } from "../../../test/support/files.ts";

const withColumn = (name, value, options) =>
  toSurvivalData(
    patients().map((row, i) => ({ days: row.days, died: row.died, [name]: value(i, row) })),
    { time: "days", event: "died", ...options },
  );

test("numbers, levels and gaps become the features worked by hand", () => {
  const rows = [
    [1, "b"],
    [null, "B "],
    [7, "a"],
    [3, "NA"],
    [2, "a"],
    [9, "b"],
    [4, "c"],
  ].map(([x, g], t) => ({ t, e: 1, x, g }));
  const { encoding, data, warnings } = toSurvivalData(rows, { time: "t", event: "e" });
  expect(data.features.names).toEqual(["x", "x is missing", "g=a", "g=(rare)", "g is missing"]);
  expect(warnings[0].message).toContain('1 in "x" and 1 in "g"');
  expect([
    ...encode(encoding, [
      { G: "A", x: "n/a" },
      { x: 5, g: "new" },
      { x: 6, g: null },
    ]).values,
  ]).toEqual([3, 1, 1, 0, 0, 5, 0, 0, 1, 0, 6, 0, 0, 0, 1]);
});

test.each([
  ["n", (i) => i + 1, "identifier"],
  ["patientId", (i) => (i * 7919) % 10_007, "identifier"],
  ["record_no", (i) => (i * 7919) % 10_007, "identifier"],
  ["who", (i) => `P${i}`, "identifier"],
  ["remark", (i) => `seen again in week ${i % 200}`, "text"],
  ["visit", (i) => `2020-01-${10 + (i % 3)}`, "date"],
  ["same", () => 4, "constant"],
  ["blank", () => "NA", "empty"],
])("column %s is left out, with a warning", (name, value, reason) => {
  const prepared = withColumn(name, value);
  expect(prepared.leftOut).toEqual([{ name, reason }]);
  expect(prepared.warnings[0].message).toContain(name);
});

test.each([
  ["income", (i) => (i * 7919) % 10_007, "number"],
  ["fluid", (i) => i % 7, "number"],
  ["site_id", (i) => i % 4, "category"],
  ["smoker", (i) => ["Yes", "no", "Y", "unknown"][i % 4], "flag"],
  ["tissue", (i) => "NF"[i % 2], "category"],
  ["receptor", (i) => "+-"[i % 2], "category"],
  ["symptoms", (i) => ["none", "mild"][i % 2], "category"],
])("column %s is a feature", (name, value, kind) => {
  expect(withColumn(name, value).encoding).toMatchObject([{ name, kind }]);
});

test("the user's lists override the guesses", () => {
  expect(withColumn("n", (i) => i, { features: ["n"] }).encoding[0].kind).toBe("number");
  expect(withColumn("n", (i) => i % 3, { categorical: ["n"] }).data.features.names).toEqual(["n=1", "n=2"]);
  expect(withColumn("n", (i) => i % 3, { exclude: ["N"] }).encoding).toEqual([]);
});

test.each([
  ["a limit of detection", (i) => (i === 41 ? "<0.5" : i / 7), "<0.5"],
  ["mostly limits of detection", (i) => (i >= 41 ? "<0.5" : i / 7), "<0.5"],
  ["a letter in a code", (i) => (i === 41 ? "3a" : i % 4), "3a"],
  ["the other decimal mark", (i) => (i === 41 ? "2,5" : `${i}.5`), "2,5"],
  ["a bare number among percentages", (i) => (i === 41 ? "45" : `${i % 9}%`), "45"],
  ["infinity", (i) => (i === 41 ? Infinity : i / 7), "Infinity"],
])("%s among numbers is an error that shows it", (_, value, text) =>
  expectError(() => withColumn("dose", value), "bad-value", `"${text}" on row 42`),
);

test("rare levels are pooled, and too many levels are refused", async () => {
  const prepared = withColumn("g", (i) => (i < 6 ? `rare ${i}` : "ab"[i % 2]));
  expect(prepared.data.features.names).toEqual(["g=b", "g=(rare)"]);
  expect(codesOf(prepared)).toEqual(["levels-pooled"]);
  const rows = patients(1001).map((row, i) => ({ ...row, site: `s${i}` }));
  await expectError(
    () => toSurvivalData(rows, { time: "days", event: "died", categorical: ["site"] }),
    "too-large",
    "1,000 levels",
  );
});

test.each([
  ["the time in months", (_, { days }) => Math.round(days / 30)],
  ["the true time", (i, { days, died }) => (died ? days : days + i + 1)],
  ["the censoring time", (i, { days, died }) => (died ? days + i + 1 : days)],
  ["the cause of death", (i, { died }) => (died ? ["heart", "lung", "liver", "other"][i % 4] : "alive")],
  ["a value recorded only at death", (i, { died }) => (died ? i % 9 : null)],
])("%s gives away the outcome", (_, value) => {
  expect(codesOf(withColumn("x", value))[0]).toBe("leak");
});
