import { deriveSeed } from "@tcsurv/core/numerics";
import { splitFor } from "@tcsurv/pipeline/internal";
import { setting, simulate } from "@tcsurv/studies";
import { cox, fit, forest, kaplanMeier, lognormal } from "tcsurv";
import { expect, test } from "vitest";
import { mean, rowsOf } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";
import { drawsOf } from "../src/draws.ts";
import { trialFitter } from "../src/fitter.ts";

const n = 100;
const small = { survival: [cox(), lognormal(), forest({ trees: 10 })], censoring: [kaplanMeier(), cox()] };
const promise = { alpha: 0.1, beta: 0.05, guarantee: "conditional", rule: "beta", censoringFloor: 0.05 };

const objectsOf = ({ data }) =>
  rowsOf(data).map((row, i) => ({ ...row, weight: data.weights[i], entry: data.entry?.[i] }));

/** The rows of both halves, in the places that `fit` will then split them by. */
function inPlaces(halves, seed) {
  const { training, calibration } = splitFor({ time: new Float64Array(2 * n) }, 0.5, seed);
  const rows = [];
  for (const [k, places] of [training, calibration].entries())
    for (const [i, row] of objectsOf(halves[k]).entries()) rows[places[i]] = row;
  return rows;
}

test.each([
  ...["3", "survey", "delayed-entry"].flatMap((name) => [
    [name, undefined, small],
    [name, "crossFit", small],
  ]),
  ["3", "crossFit", {}],
])(
  "in setting %s, simulate's method %s gives the bounds of fit, to the bit (%#)",
  async (name, method, library) => {
    const seed = deriveSeed(1, name, n, 0);
    const draws = drawsOf(setting(name), n, n, seed);
    const { data } = draws.test;
    const model = await fit(method ? objectsOf(draws.whole()) : inPlaces(draws.halves(), seed), {
      time: "time",
      event: "event",
      features: data.features.names,
      ...library,
      seed,
      threads: 1,
      ...(name === "survey" && { weights: "weight" }),
      ...(data.entry && { entry: "entry" }),
      ...(!method && { calibrationShare: 0.5 }),
    });
    const bounds = model.lowerBound(objectsOf(draws.test));
    expect(new Set(bounds).size).toBeGreaterThan(5);

    const bounder = await trialFitter({ ...library, promise, seed }, draws, { run: {} })(method ?? "tcsurv");
    expect(bounder(data).lowerBound).toEqual(bounds);
    const options = {
      setting: name,
      n,
      reps: 1,
      methods: method && [method],
      ...library,
      defaultLibrary: true,
    };
    const [{ meanBound }] = (await simulate(options)).cells;
    expectClose(meanBound, mean(bounds.map((bound, row) => bound - (data.entry?.[row] ?? 0))), 1e-14);
  },
);
