// Every layout, fitted a second time: by an update, from given curves, and under a hazard for dropouts.
import { cox, evaluate, fit, kaplanMeier, loadModel, update } from "tcsurv";
import { describe, expect, test } from "vitest";
import { nansIn, probes, times } from "./support/commands.ts";
import { expectClose, expectError } from "./support/expect.ts";
import { cohort, layouts, trueSurvival } from "./support/layouts.ts";

const learners = { survival: cox(), censoring: kaplanMeier(), threads: 1 };
const rowsOf = (layout, count, seed) => layout.write(cohort(layout.isLarge ? count / 2 : count, seed));
const predictionsOf = (model, rows = probes) => model.predict(rows, { times, survived: 0 });
const fitTo = (layout, rows, more) => fit(rows, { ...layout.options, ...learners, folds: 3, ...more });

const updates = new Map();
function updateOf(layout) {
  const work = async () => {
    const old = await fitTo(layout, rowsOf(layout, 400, 1));
    return { old, updated: await update(old, rowsOf(layout, 160, 2), learners) };
  };
  if (!updates.has(layout)) updates.set(layout, work());
  return updates.get(layout);
}

describe.each(layouts)("$name", (layout) => {
  test("an update on like rows stays near the old curves, and saves whole", async () => {
    const { old, updated } = await updateOf(layout);
    expect(nansIn(updated.summary)).toEqual([]);
    expect(updated.summary.doubts).toEqual([]);
    expect(updated.summary.update.kept).toBeGreaterThan(0.3);
    const [before, after] = [old, updated].map((model) =>
      predictionsOf(model).flatMap(({ survival }) => survival),
    );
    expectClose(after, before, 0.12);
    expect(predictionsOf(loadModel(JSON.stringify(updated)))).toEqual(predictionsOf(updated));
  });

  const first = layouts.find(({ facts }) => facts === layout.facts);
  if (layout !== first)
    test(`its update gives the figures of ${first.name}`, async () => {
      const figuresOf = ({ updated }) =>
        predictionsOf(updated).flatMap(({ lowerBound, survival }) => [lowerBound, ...survival]);
      expectClose(figuresOf(await updateOf(layout)), figuresOf(await updateOf(first)), 1e-6);
    });

  test("a hazard for dropouts makes no bound later", async () => {
    const { old } = await updateOf(layout);
    const wary = await fitTo(layout, rowsOf(layout, 400, 1), { dropoutHazard: 4 });
    expect(nansIn(wary.summary)).toEqual([]);
    const [before, after] = [old, wary].map((model) =>
      predictionsOf(model).map(({ lowerBound }) => lowerBound),
    );
    for (const [k, bound] of after.entries()) expect(bound).toBeLessThanOrEqual(before[k]);
    const hasDropouts = old.summary.dropouts.worst < old.summary.dropouts.coverage[0].estimate;
    if (layout.facts === "ends") expect(hasDropouts).toBe(false);
    if (layout.facts === "cases") expect(hasDropouts).toBe(true);
  });

  test("given curves come back as they were, or are refused by name", async () => {
    const withCurve = (row) => ({
      ...row,
      ...Object.fromEntries(times.map((time) => [`s${time}`, trueSurvival({ size: 2, ...row }, time)])),
    });
    const rows = rowsOf(layout, 400, 1).map(withCurve);
    const fitting = () => fitTo(layout, rows, { survival: undefined, curves: "s" });
    const clash = ["subject", "competing", "lastWell", "checkedEvery"].find((name) => layout.options[name]);
    if (clash) return expectError(fitting, "bad-option", "`curves`", `\`${clash}\``);
    const model = loadModel(JSON.stringify(await fitting()));
    for (const [k, { survival, lowerBound }] of predictionsOf(model, probes.map(withCurve)).entries()) {
      expectClose(
        survival,
        times.map((time) => trueSurvival(probes[k], time)),
      );
      expectClose(trueSurvival(probes[k], lowerBound - 1), 0.93, 0.07);
    }
    const evaluation = await evaluate(model, rowsOf(layout, 160, 2).map(withCurve), {
      censoring: kaplanMeier(),
    });
    expect(evaluation.verdict).not.toBe("failed");
    expect(nansIn([model.summary, evaluation, { ...model.forecast(rows, { within: [6] }) }])).toEqual([]);
  });
});
