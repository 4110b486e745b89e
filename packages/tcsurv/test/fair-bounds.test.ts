import { createRandom } from "@tcsurv/core/numerics";
import { timeStepOf } from "@tcsurv/core/support";
import { cox, evaluate, fit, kaplanMeier, loadModel, lognormal, summaryText } from "tcsurv";
import { describe, expect, test } from "vitest";
import { inspected, mean } from "../../../bench/cohorts.js";
import { codesOf, doubtsOf, expectClose, expectError } from "../../../test/support/expect.ts";

const quick = { time: "time", event: "event", survival: cox(), censoring: kaplanMeier(), threads: 1 };
const warningIn = ({ warnings }, wanted) => warnings.find(({ code }) => code === wanted);

describe("with 7% events, nearly all among the old", async () => {
  const { uniform } = createRandom(1);
  const rows = Array.from({ length: 4000 }, () => {
    const age = 30 + 60 * uniform();
    const life = -Math.log(uniform()) / Math.exp((age - 93) / 7);
    return { age, time: Math.min(life, 1), event: Number(life <= 1) };
  });
  const model = await fit(rows, quick);

  const lending = await fit(rows, { ...quick, maxTau: 0.21 });

  test("the frailest keep the promise among themselves, unless a larger `maxTau` lets them use the others' slack", async () => {
    const boundOf = (one) => one.lowerBound([{ age: 89 }])[0];
    const coverageOf = (one) => Math.exp(-boundOf(one) * Math.exp(-4 / 7));
    expectClose(coverageOf(model), 0.9, 0.03);
    expect(warningIn(model, "max-tau").message).toContain("A `maxTau` above 0.2");
    expect(codesOf(model)).not.toContain("low-subgroup-coverage");
    expectClose(coverageOf(lending), 0.79, 0.03);
    expect(warningIn(lending, "max-tau").message).toContain("a risk of 21%");
    expect(boundOf(await fit(rows, { ...quick, maxTau: 1 }))).toBe(1);
  });

  test("the old are then named as covered less, and the advice mends that", async () => {
    const { message, remedies } = warningIn(lending, "low-subgroup-coverage");
    expect(message).toMatch(/"age: > 8\d/);
    expect(message).toMatch('"(predicted risk): > ');
    expect(codesOf(await fit(rows, { ...quick, ...remedies[0] }))).not.toContain("low-subgroup-coverage");
  });

  test("the α that is offered tells cases apart", async () => {
    const finer = await fit(rows, { ...quick, ...warningIn(model, "rare-event").remedies[0] });
    const [before, after] = [model, finer].map(
      ({ summary: { bounds } }) => bounds.limitedBy.survival / bounds.rows,
    );
    expect(before).toBeLessThan(0.2);
    expect(after).toBeGreaterThan(0.5);
  });

  test("no bound passes its own median, whatever α up to one half", async () => {
    const bold = await fit(rows.slice(0, 1000), { ...quick, alpha: 0.4 });
    const [{ lowerBound, median }] = bold.predict([{ age: 100 }], { survived: 0.05 });
    expect(bold.summary.promise.maxTau).toBe(0.5);
    expect(lowerBound).toBeLessThanOrEqual(median);
  });

  test("a gap that training never had is beyond the promise", () => {
    expect(model.predict([{ age: null }])[0].notes[0]).toMatch("the promise does not reach");
  });

  test("a column that gives the outcome away is never offered as groups, in or out of the features", async () => {
    const leaky = rows.slice(0, 1500).map((row) => ({ ...row, autopsy: row.event }));
    for (const exclude of [[], ["autopsy"]]) {
      const { warnings } = await fit(leaky, { ...quick, exclude });
      expect(warnings.flatMap(({ remedies = [] }) => remedies).filter(({ groups }) => groups)).toEqual([]);
    }
  });
});

describe("cracks that are found at checks", async () => {
  const columns = { ...quick, time: "months", event: "cracked", survival: lognormal(), features: ["load"] };
  const parts = inspected(1500, 1, () => 3);
  const rows = parts.map(({ row }) => row);
  const coverageOf = (model, survived = 0) =>
    mean(
      model
        .lowerBound(
          parts.map(({ row: { load } }) => ({ load })),
          { survived },
        )
        .map((bound, i) => parts[i].survival(bound)),
    ) / mean(parts.map(({ survival }) => survival(survived)));
  const plain = await fit(rows, columns);
  const byGap = await fit(rows, { ...columns, checkedEvery: 3 });

  test("without a flag the promise is about the recorded time, which is no doubt", () => {
    expect(summaryText(plain.summary)).toMatch(/going by the recorded time.*`checkedEvery` 3/s);
    expect(doubtsOf(plain)).toEqual([]);
    expect(coverageOf(plain)).toBeLessThan(0.85);
  });

  test("with one it holds for the real time, also for a saved model and a part that has lasted", () => {
    const saved = loadModel(JSON.stringify(byGap));
    for (const survived of [0, 9, 10]) expect(coverageOf(saved, survived)).toBeGreaterThan(0.9);
    expect(coverageOf(saved)).toBeLessThan(0.95);
    expect(summaryText(saved.summary)).not.toMatch("recorded time");
  });

  test("the two flags agree on even checks, and evaluate dates events as the fit did", async () => {
    const byColumn = await fit(rows, { ...columns, lastWell: "well" });
    expect(byColumn.lowerBound(rows, { survived: 6 })).toEqual(byGap.lowerBound(rows, { survived: 6 }));
    const fresh = inspected(300, 2, () => 3).map(({ row }) => row);
    const [a, b] = await Promise.all(
      [byGap, byColumn].map((model) => evaluate(model, fresh, { censoring: kaplanMeier() })),
    );
    const bounds = byGap.lowerBound(fresh);
    expect(a.coverage).toEqual(b.coverage);
    expectClose(
      a.coverage.bracket[1],
      mean(fresh.map(({ cracked, well }, i) => !cracked || well >= bounds[i])),
    );
  });

  test("an upper bound, and a check after the event, are refused", async () => {
    await expectError(
      () => fit(rows, { ...columns, checkedEvery: 3, interval: true }),
      "bad-option",
      "`interval`",
    );
    await expectError(
      () => fit([{ ...rows[0], well: 99 }, ...rows], { ...columns, lastWell: "well" }),
      "bad-value",
      "row 1",
    );
  });
});

test("steps are found through slipping visits, and not in smooth times of any shape", () => {
  const { uniform } = createRandom(2);
  const stepIn = (draw) =>
    timeStepOf({ time: Float64Array.from({ length: 300 }, draw), event: new Uint8Array(300).fill(1) });
  const waiting = () => -Math.log(uniform());
  expectClose(
    stepIn(() => 90 * Math.ceil(4 * waiting()) + 14 * uniform()),
    90,
    0.05,
  );
  for (const shape of [0.3, 1, 5]) expect(stepIn(() => waiting() ** (1 / shape))).toBeUndefined();
});
