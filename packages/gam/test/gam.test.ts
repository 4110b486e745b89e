import { survivalData } from "@tcsurv/core";
import { selectColumns } from "@tcsurv/core/data";
import { createRandom, reparametrise } from "@tcsurv/core/numerics";
import { partialLikelihood, riskSets } from "@tcsurv/cox/kit";
import { gam } from "@tcsurv/gam";
import { expect, test } from "vitest";
import { cohort, mean, reference, rootMeanSquare, simulated } from "../../../test/support/data.ts";
import { expectClose, expectExactDerivatives } from "../../../test/support/expect.ts";
import { sparseDesign } from "../src/design.ts";
import { lineAndBends } from "../src/smoothness.ts";
import { cubicSpline } from "../src/spline.ts";

const cohorts = ["gbsg", "pbc", "veteran"].flatMap((name) =>
  [false, true].map((select) => ({ name, select })),
);

test.each(cohorts)(
  "on $name, with select = $select, the linear predictor is mgcv's",
  async ({ name, select }) => {
    const whole = cohort(name);
    const isCurved = (j) =>
      new Set(whole.features.values.filter((_, i) => i % whole.features.columns === j)).size > 5;
    // With selection, linear terms shrink here and not in mgcv, so the two are compared without any.
    const kept = [...whole.features.names.keys()].filter((j) => !select || isCurved(j));
    const data = { ...whole, features: selectColumns(whole.features, kept) };
    const ours = (await gam({ select }).fit(data)).linearPredictor(data.features);
    const theirs = reference("mgcv")[select ? "selected" : "plain"][name];
    const centred = (values) => values.map((value) => value - mean(values));
    // As a share of the predictor's own spread. Unlike a correlation, this also catches a wrong scale.
    const gap =
      rootMeanSquare(centred(ours), centred(theirs)) /
      rootMeanSquare(
        centred(theirs),
        theirs.map(() => 0),
      );
    // The bases differ, which matters more with selection: on gbsg, mgcv's own two variants are 0.2 apart.
    expect(gap).toBeLessThan(select ? 0.2 : 0.1);
  },
);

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
