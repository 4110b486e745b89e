import { exponential, lognormal, weibull } from "@tcsurv/aft";
import { featureMatrix, survivalData } from "@tcsurv/core";
import { denseDesign } from "@tcsurv/core/internal";
import { expect, test } from "vitest";
import { simulated } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectExactDerivatives } from "../../../test/support/expect.ts";
import { distributions } from "../src/distributions.ts";
import { aftLikelihood } from "../src/likelihood.ts";

test.each(["weibull", "lognormal", "loglogistic"])(
  "the %s derivatives are exact, with a varying spread too",
  (family) => {
    const data = simulated(3, 40);
    const rows = [...data.time].flatMap((time, row) => [Math.log(time), 1, data.features.values[row]]);
    const problem = {
      data,
      distribution: distributions[family],
      location: denseDesign(Float64Array.from(rows), 40, 3),
    };
    expectExactDerivatives(aftLikelihood(problem), Float64Array.of(1.3, -0.4, -0.5));
    expectExactDerivatives(
      aftLikelihood(problem, data.features.values),
      Float64Array.of(1.3, -0.4, -0.5, 0.2),
    );
  },
);

test("far in the tail, the normal hazard is z + 1/z", () => {
  const term = {};
  for (const z of [60, 1e4]) {
    distributions.lognormal.term(z, 0, term);
    expectClose([term.slope, term.curvature], [-(z + 1 / z), -(1 - 1 / z ** 2)], 1e-6);
  }
});

test("events at time 0 are a point mass, and the rest is events over exposure", async () => {
  const model = await exponential().fit(survivalData({ time: [0, 1, 3, 4], event: [1, 1, 1, 0] }));
  expectClose(model.survival(featureMatrix([[]]), [0, 4]), [0.75, 0.75 * Math.exp((-4 * 2) / 8)]);
});

test("identical event times end in a steep curve and a warning", async () => {
  const model = await weibull().fit(survivalData({ time: [5, 5, 5], event: [1, 1, 1] }));
  expect(codesOf(model)).toEqual(["separation"]);
  expectClose(model.survival(featureMatrix([[]]), [3, 8]), [1, 0], 1e-3);
});

test("a varying spread is found on the feature that has it, and on no other", async () => {
  const { spreadCoefficients } = await lognormal({ spread: "features" }).fit(simulated(6, 6000));
  // σ runs from 0.5 to 1.5 over four units of the second feature.
  expectClose(spreadCoefficients, [0, Math.log(3) / 4, 0, 0, 0, 0, 0, 0, 0, 0], 0.04);
});
