import { exponential, lognormal, weibull } from "@tcsurv/aft";
import { featureMatrix, forCensoring, selectRows, survivalData } from "@tcsurv/core";
import { denseDesign } from "@tcsurv/core/numerics";
import { expect, test } from "vitest";
import { cohort, reference, simulated, withEventlessReference } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectExactDerivatives } from "../../../test/support/expect.ts";
import { distributions } from "../src/distributions.ts";
import { aftLikelihood } from "../src/likelihood.ts";

test.each(["weibull", "lognormal", "loglogistic"])(
  "the %s derivatives are exact, and so is the gradient of a varying spread",
  (family) => {
    const data = simulated(3, 40);
    const rows = [...data.time].flatMap((time, row) => [Math.log(time), 1, data.features.values[row]]);
    const problem = {
      data,
      distribution: distributions[family],
      location: denseDesign(Float64Array.from(rows), 40, 3),
    };
    expectExactDerivatives(aftLikelihood(problem), Float64Array.of(1.3, -0.4, -0.5));
    expectExactDerivatives(aftLikelihood(problem, 1), Float64Array.of(1.3, -0.4, -0.5, 0.2), {
      isScoring: true,
    });
  },
);

test.each(["weibull", "lognormal", "loglogistic"])("the %s error has R's density and survival", (family) => {
  const { z, [family]: expected } = reference("errors");
  const valueAt = (point, event) => {
    const term = {};
    distributions[family].term(point, event, term);
    return term.value;
  };
  expectClose(
    z.map((point) => valueAt(point, 1)),
    expected.event,
    1e-10,
  );
  expectClose(
    z.map((point) => valueAt(point, 0)),
    expected.censored,
    1e-10,
  );
  expectClose(
    z.map((point) => Math.log(distributions[family].survival(point))),
    expected.censored,
    1e-10,
  );
});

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

test("a feature with one event cannot collapse the spread", async () => {
  const data = simulated(1, 200);
  const lone = data.event.indexOf(1);
  const features = featureMatrix(Array.from(data.features.values, (w, row) => [w, Number(row === lone)]));
  const { spreadCoefficients } = await lognormal({ spread: "features" }).fit({ ...data, features });
  // One event gains 1 for each unit that ln σ falls, against a prior of variance 1.
  expect(Math.abs(spreadCoefficients[1])).toBeLessThan(1.05);
});

test("rounding noise in the times does not move a flexible fit", async () => {
  const data = forCensoring(cohort("gbsg"));
  const learner = lognormal({ spread: "features", bends: 3 });
  for (let fold = 0; fold < 10; fold++) {
    const rows = selectRows(
      data,
      [...data.time.keys()].filter((row) => row % 10 === fold || row % 3 === 0),
    );
    const curves = async (time) =>
      (await learner.fit({ ...rows, time })).survival(data.features, [500, 1500]);
    expectClose(
      await curves(rows.time.map((t, row) => t * (1 + (row % 3) * 1e-15))),
      await curves(rows.time),
    );
  }
});

test("a varying spread is found on the feature that has it, and on no other", async () => {
  const { spreadCoefficients } = await lognormal({ spread: "features" }).fit(simulated(6, 6000));
  // σ runs from 0.5 to 1.5 over four units of the second feature.
  expectClose(spreadCoefficients, [0, Math.log(3) / 4, 0, 0, 0, 0, 0, 0, 0, 0], 0.04);
});

test.each([weibull(), lognormal(), exponential()])(
  "$name names all the features that run off together, and their errors are not narrow",
  async (learner) => {
    const { warnings, standardErrors } = await learner.fit(withEventlessReference());
    expect(warnings[0].message).toMatch('separated by "second" and "third".');
    expect(standardErrors.coefficients).toHaveLength(3);
    const [second, third, idle] = standardErrors.coefficients;
    expect(second).toBeGreaterThan(1000);
    expect(third).toBeGreaterThan(1000);
    expect(idle).toBeLessThanOrEqual(1000);
  },
);

test("with a time step, an event counts half of its last step, and never time before its entry", async () => {
  const data = survivalData({ time: [2, 4, 6, 6], event: [1, 1, 1, 0], entry: [0, 0, 5, 0] });
  const model = await exponential({ timeStep: 2 }).fit(data);
  const exposure = 1 + 3 + 0.5 + 6;
  expectClose(model.survival(featureMatrix([[]]), [4]), [Math.exp((-3 / exposure) * 4)], 1e-9);
});

test("times that are rounded up give a far truer curve with their step", async () => {
  const rate = 0.2;
  const time = Array.from({ length: 2000 }, (_, i) => Math.ceil(-Math.log((i + 0.5) / 2000) / rate));
  const data = survivalData({ time, event: time.map(() => 1) });
  const errorOf = async (learner) =>
    Math.abs((await learner.fit(data)).survival(featureMatrix([[]]), [3])[0] - Math.exp(-3 * rate));
  expect(await errorOf(exponential({ timeStep: 1 }))).toBeLessThan(0.002);
  expect(await errorOf(weibull({ timeStep: 1 }))).toBeLessThan((await errorOf(weibull())) / 4);
});
