// Forecasts where the data ends, against known truth. Each is a mean over a few data sets, since a tail is noisy.
import { cox, fit, kaplanMeier, loadModel } from "tcsurv";
import { expect, test } from "vitest";
import { dayText, exported, lastDay, laws, machines, subscribers } from "../../../bench/calendar-laws.js";
import { mean } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const timed = { time: "days", event: "failed", features: ["x"] };
const plainChance = (lasting) => 1 - lasting;

/** The forecast over the truth. `chanceOf` takes a case's chance of lasting the period, by the event's own law. */
async function biasOf(casesOf, options, forecasting, chanceOf = plainChance, rowsOf = ({ row }) => row) {
  const ratios = [];
  for (let seed = 1; seed <= 6; seed++) {
    const cases = casesOf(seed);
    const rows = cases.flatMap(rowsOf);
    const model = loadModel(JSON.stringify(await fit(rows, { ...options, ...quick })));
    const [total] = model.forecast(rows, forecasting).totals;
    const chances = cases
      .filter(({ age }) => age !== undefined)
      .map(({ age, survival }) => chanceOf(survival(age + total.within) / survival(age)));
    expect(total.running).toBe(chances.length);
    ratios.push(total.expected / (mean(chances) * chances.length));
  }
  return mean(ratios);
}

const fleet = (options) => (seed) =>
  machines(2500, seed, options).map((one) => ({ ...one, age: one.row.failed ? undefined : one.row.days }));

test("after late entry, wear goes on past the oldest age", async () => {
  expectClose(await biasOf(fleet(), { ...timed, entry: "entry" }, { within: [500] }), 1, 0.2);
});

test("so it does for histories", async () => {
  const intervals = ({ row: { days, failed, x } }, id) =>
    [0, 250, 500, 750]
      .filter((from) => from < days)
      .map((from) => ({
        id,
        from,
        days: Math.min(days, from + 250),
        failed: days <= from + 250 ? failed : 0,
        x,
      }));
  const options = { ...timed, entry: "from", subject: "id" };
  expectClose(
    await biasOf(fleet({ oldestEntry: 0 }), options, { within: [400] }, plainChance, intervals),
    1,
    0.15,
  );
});

test("a competing event wears on too", async () => {
  const options = { ...timed, eventValue: 1, competing: [2] };
  // Two equal causes share the events.
  const ofTwo = (lasting) => (1 - lasting ** 2) / 2;
  expectClose(
    await biasOf(fleet({ oldestEntry: 0, hasCompeting: true }), options, { within: [1000] }, ofTwo),
    1,
    0.12,
  );
});

test("a renewal day that the oldest ages have only just met is not taken for age", async () => {
  const today = lastDay - 290;
  const young = (seed) =>
    subscribers(laws["a renewal day"], 1500, seed, { from: today - 800, to: today + 1 }).map((one) => ({
      ...one,
      row: one.rowOn(today),
      age: one.left > today ? today - one.day : undefined,
    }));
  const asOf = dayText(today);
  expectClose(await biasOf(young, { ...exported, studyEnd: asOf }, { within: [180], asOf }), 1, 0.1);
});
