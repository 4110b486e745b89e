import { roleList } from "@tcsurv/dataset/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { nansIn, talliesIn, talliesOf, throughEveryCommand } from "./support/commands.ts";
import { cohort, layouts, today } from "./support/layouts.ts";

/** Each option that a layout can be given besides its own, with its value for that layout. */
const options = {
  weights: () => "weight",
  count: () => "copies",
  cluster: () => "branch",
  groups: () => "region",
  where: () => ({ region: "east" }),
  missing: () => ["trial"],
  unit: ({ calendar }) => (calendar?.(0).length === 7 ? "months" : "days"),
  dateOrder: () => "dmy",
  dropBadRows: () => true,
  dismiss: () => ["leak"],
  asOf: ({ calendar }) => calendar?.(48) ?? 48,
  studyEnd: ({ calendar }) => calendar?.(today) ?? today,
  horizon: () => 30,
  censoringTime: () => "watched",
  checkedEvery: () => 1,
  interval: () => true,
  trend: () => true,
  calibrationShare: () => 0.5,
  alpha: () => 0.2,
  dropoutHazard: () => 2,
};

test("every role is in the matrix", () => {
  const tried = new Set([options, ...layouts.map((layout) => layout.options)].flatMap(Object.keys));
  expect(roleList.map(([name]) => name).filter((name) => !tried.has(name))).toEqual([]);
});

test("with any two options, each command works or is refused by name, and counts the same cases", async () => {
  const cases = cohort(240, 3);
  const fresh = cohort(120, 4);
  const pairs = fc.subarray(Object.keys(options), { minLength: 2, maxLength: 2 });
  let worked = 0;
  const holds = async (name, names) => {
    const layout = layouts.find((one) => one.name === name);
    const more = Object.fromEntries(names.map((option) => [option, options[option](layout)]));
    const results = await throughEveryCommand(layout, cases, fresh, more);
    expect(nansIn(results)).toEqual([]);
    const { description, summary, forecast, evaluation, past, backtest } = results;
    if (summary.refused) return;
    worked++;
    // A model must be able to read a file like its own.
    expect(forecast.refused).toBeUndefined();
    expect(evaluation.refused).toBeUndefined();
    const tallies = talliesIn(description.reading);
    expect(tallies.running + tallies.ended + tallies.lost).toBe(description.overall.rows);
    expect(talliesIn(summary.reading)).toEqual(tallies);
    expect(talliesOf(forecast)).toEqual(tallies);
    if (!past) return;
    expect(talliesOf(past.forecast)).toEqual(talliesIn(past.description.reading));
    expect(backtest.cuts[0].running.rows).toBe(past.forecast.running);
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(...layouts.map(({ name }) => name)), pairs, holds), {
    numRuns: 120,
    unbiased: true,
    endOnFailure: true,
  });
  expect(worked).toBeGreaterThan(50);
});
