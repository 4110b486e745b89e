import { boosting, decodeBoosting } from "@tcsurv/boosting";
import { featureMatrix, survivalData } from "@tcsurv/core";
import { createRandom, workspaceFor } from "@tcsurv/core/numerics";
import { drawSample, setting } from "@tcsurv/studies";
import { afterEach, expect, test, vi } from "vitest";
import { expectClose, expectSameText } from "../../../test/support/expect.ts";
import { inputsOf } from "../src/inputs.ts";
import { compiled } from "../src/update.wasm.ts";

afterEach(() => vi.unstubAllGlobals());

const levels = 45;
const rowOf = (level, noise) => [noise, ...Array.from({ length: levels - 1 }, (_, j) => +(level === j + 1))];
const rateOf = (level) => (level % 3 === 0 ? 2 : 0.5);
const random = createRandom(4);
const cases = Array.from({ length: 4000 }, () => {
  const level = random.below(levels);
  const life = -Math.log(1 - random.uniform()) / rateOf(level);
  const followed = 4 * random.uniform();
  return { features: rowOf(level, random.normal()), time: Math.min(life, followed), event: life <= followed };
});
const data = survivalData({
  time: cases.map(({ time }) => time),
  event: cases.map(({ event }) => event),
  features: cases.map(({ features }) => features),
});
const everyLevel = featureMatrix(Array.from({ length: levels }, (_, level) => rowOf(level, 0)));

test("only neighbouring indicators that are never 1 together are one category", () => {
  const rows = [
    [0.5, 1, 0, 0, 1, 0],
    [1, 0, 1, 0, 0, 1],
    [0, 0, 0, 1, 1, 1],
    [2, 0, 0, 0, 0, 0],
  ];
  expect(inputsOf(featureMatrix(rows))).toEqual([
    { feature: 0 },
    { feature: 1, indicators: 3 },
    { feature: 4 },
    { feature: 5 },
  ]);
});

test("stumps find every third level of 45 in fewer trees than there are such levels", async () => {
  const model = await boosting({ depth: 1, trees: 12, learningRate: 0.5 }).fit(data);
  const survival = model.survival(everyLevel, [0.5]);
  const errors = Array.from(survival, (value, level) => Math.abs(value - Math.exp(-0.5 * rateOf(level))));
  // One curve for all would miss the short-lived levels by 0.27.
  expect(Math.max(...errors)).toBeLessThan(0.1);
  expect(decodeBoosting(JSON.parse(JSON.stringify(model))).survival(everyLevel, [0.5])).toEqual(survival);
});

test("without WebAssembly the model has the same bits", async () => {
  expect(workspaceFor(compiled, 1).kernel).toBeDefined();
  const withSimd = JSON.stringify(await boosting().fit(data));
  vi.stubGlobal("WebAssembly", undefined);
  expectSameText(JSON.stringify(await boosting().fit(data)), withSimd);
});

test("an interaction with no main effects is found from every seed", async () => {
  const interaction = setting("interaction");
  const corners = featureMatrix([
    [1, 1, 0, 0, 0],
    [-1, -1, 0, 0, 0],
    [1, -1, 0, 0, 0],
    [-1, 1, 0, 0, 0],
  ]);
  for (const seed of [1, 2, 3]) {
    const model = await boosting().fit(drawSample(interaction, 3000, seed).data, { seed });
    expectClose(model.survival(corners, [15]), [0.932, 0.932, 0.224, 0.224], 0.1);
  }
});
