import { expect, test } from "vitest";
import { boundWords } from "../app/case/words.ts";
import { readingControlsFor } from "../app/options/controls.ts";
import { jobControls } from "../app/options/jobs.ts";
import { optionsOf } from "../app/options/settings.ts";
import { typedNumber, typedPeriod, typedPeriods } from "../app/options/typed.ts";
import { inPageWords, withLabels } from "../app/words/messages.ts";

const inDays = { mark: ".", unit: "days" };

test.each([
  ["1.646", ".", 1.646],
  ["1,646", ",", 1.646],
  ["1,5", ".", 1.5],
  ["1.5", ",", 1.5],
  ["1 200", ".", 1200],
])("%s, where the mark is %s, is %d", (text, mark, value) => {
  expect(typedNumber("x", text, mark)).toBe(value);
});

test.each([
  ["30 days", "days", 30],
  ["6 weeks", "days", 42],
  ["2 years", "months", 24],
  ["48h", "Tage", 2],
  ["1 cycle", "cycles", 1],
  ["1e3", "days", 1000],
  ["30 days", "months", 1],
  ["90 days", "months", 3],
  ["52 weeks", "months", 12],
  ["365 days", "years", 1],
  ["18 months", "years", 1.5],
])("%s in %s is %d", (text, unit, value) => {
  expect(typedPeriod("x", text, { mark: ".", unit })).toBe(value);
});

test("what could mean two things, or nothing, is refused by its control's name", () => {
  expect(() => typedNumber("Dose", "1,646", ".")).toThrow(
    '“Dose” has "1,646". Write it as 1646 or as 1.646.',
  );
  expect(() => typedPeriod("Ahead", "30 days", { mark: "." })).toThrow("give the number alone");
  expect(() => typedPeriod("Ahead", "30 days", { mark: ".", unit: "cycles" })).toThrow("Give it in cycles");
  expect(() => typedPeriods("Ahead", "1,500", inDays)).toThrow("Put a space");
  expect(typedPeriods("Ahead", "30 days, 90; 1 week", inDays)).toEqual([30, 90, 7]);
});

test("the time already lasted is a column if the file has it, and else a period", () => {
  const { main } = jobControls("predict", { isDated: false, hasSurvived: true, roles: [] });
  expect(optionsOf(main, { survived: "2 weeks" }, inDays)).toEqual({ survived: 14 });
  expect(optionsOf(main, { survived: "2w" }, { ...inDays, columns: ["2w"] })).toEqual({ survived: "2w" });
});

test("a message names only controls that apply, and no flag or command", () => {
  const forecast = (isDated) => jobControls("forecast", { isDated, hasSurvived: false, roles: [] }).main;
  const message = 'Column "a. `b`" is odd. Give `asOf`. Or use tcsurv update now.';
  expect(inPageWords(message, forecast(true))).toBe(
    'Column "a. `b`" is odd. Give “Day of the export”. Or use “Update the model” now.',
  );
  expect(inPageWords(message, forecast(false))).not.toContain("Give");
  expect(inPageWords("It is empty. Set `sheet`.", readingControlsFor("text"))).toBe("It is empty.");
  expect(inPageWords("This is SPSS. Convert it with: Rscript -e 'x'", {})).not.toContain("Rscript");
  expect(withLabels('<code data-option="asOf">--as-of</code>', forecast(true))).toBe("“Day of the export”");
});

test("one case is one statement of many, in no more digits than are known", () => {
  const summary = { outcome: { unit: "years" }, promise: { alpha: 0.1 }, doubts: [] };
  const { bound, meaning } = boundWords(summary, { lowerBound: 1.297, upperBound: 4.01 });
  expect(bound).toBe(
    "“This case will stay event-free for at least 1.2 years. It will have the event by 4.1 years.”",
  );
  expect(meaning).toContain("at least nine in ten such statements hold");
  expect(boundWords(summary, { lowerBound: 10.797, remaining: 0.297 }).bound).toContain(
    "0.29 years longer, to 10.79 years in all",
  );
  expect(boundWords({ ...summary, doubts: [{}] }, { lowerBound: 2 }).meaning).toMatch(/^Only if the doubt/);
});

test("a list of periods is never read as one number", () => {
  expect(() => typedPeriods("Ahead", "90 180", inDays)).toThrow("semicolon between periods");
  expect(() => typedPeriods("Ahead", "30,90", { mark: "," })).toThrow("30; 90");
  expect(typedPeriods("Ahead", "1,25; 100,5, 365,25", { mark: "," })).toEqual([1.25, 100.5, 365.25]);
});
