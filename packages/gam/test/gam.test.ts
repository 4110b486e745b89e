import { survivalData } from "@tcsurv/core";
import { createRandom, reparametrise } from "@tcsurv/core/numerics";
import { partialLikelihood, riskSets } from "@tcsurv/cox/kit";
import { gam } from "@tcsurv/gam";
import { expect, test } from "vitest";
import { cohort, mean, reference, simulated } from "../../../test/support/data.ts";
import { expectClose, expectExactDerivatives } from "../../../test/support/expect.ts";
import { sparseDesign } from "../src/design.ts";
import { lineAndBends } from "../src/smoothness.ts";
import { cubicSpline } from "../src/spline.ts";

function correlation(a, b) {
  const covariance = (x, y) => mean(x.map((value, i) => value * y[i])) - mean(x) * mean(y);
  return covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));
}

async function agreement(name, select) {
  const data = cohort(name);
  const predictor = (await gam({ select }).fit(data)).linearPredictor(data.features);
  return correlation(predictor, reference("mgcv")[select ? "selected" : "plain"][name]);
}

test.each(["gbsg", "pbc", "veteran"])(
  "without selection, the linear predictor follows mgcv's on %s",
  async (name) => {
    expect(await agreement(name, false)).toBeGreaterThan(0.99);
  },
);

// mgcv never shrinks a linear term, and the other two cohorts have weak ones; docs/learners.md has their figures.
test("with selection, it follows mgcv's on pbc", async () => {
  expect(await agreement("pbc", true)).toBeGreaterThan(0.99);
});

test("it finds a curve, shrinks noise away and runs straight beyond the data", async () => {
  const random = createRandom(1);
  const features = Array.from({ length: 3000 }, () => [6 * random.uniform() - 3, random.normal()]);
  const time = features.map(([x]) => -Math.log(random.uniform()) / Math.exp(Math.sin(x)));
  const [curved, noise] = (await gam().fit(survivalData({ features, time, event: time.map(() => 1) }))).terms;
  expectClose([-2, -1, 0, 1, 2].map(curved.shape), [-2, -1, 0, 1, 2].map(Math.sin), 0.12);
  expect(curved.degreesOfFreedom).toBeGreaterThan(3);
  expect(noise.degreesOfFreedom).toBeLessThan(1.5);
  expectClose(curved.shape(5) - curved.shape(4), curved.shape(9) - curved.shape(8));
});

test("the derivatives are exact through the sparse basis and its change of parameters", () => {
  const sets = riskSets(simulated(3, 60), "efron");
  const spline = cubicSpline([0.3, 1, 2.5, 3.8]);
  const design = sparseDesign(sets.data.features, [{ spline, origin: 0 }]);
  const blocks = [lineAndBends(spline, design.project(sets.data.weights))];
  expectExactDerivatives(
    reparametrise(partialLikelihood(sets, design), blocks),
    Float64Array.of(-0.5, 0.2, 0.1, -0.3, 0.4),
  );
});
