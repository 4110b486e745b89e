import { survivalData } from "@tcsurv/core";
import { scalingOf, standardise } from "@tcsurv/core/data";
import { createRandom, denseDesign } from "@tcsurv/core/numerics";
import { cox, lassoPath, lassoScreener, marginalScreener, penalisedCox } from "@tcsurv/cox";
import { partialLikelihood, riskSets } from "@tcsurv/cox/kit";
import { expect, test } from "vitest";
import { cohort, inMonths, reference, withEventlessReference } from "../../../test/support/data.ts";
import { codesOf, expectClose, expectExactDerivatives } from "../../../test/support/expect.ts";

const time = [1, 1, 6, 6, 8, 9];
const event = [1, 0, 1, 1, 0, 1];
const x = [1, 1, 1, 0, 0, 0];

test("Therneau and Grambsch's example gives the coefficients solved by hand", async () => {
  const data = survivalData({ time, event, features: x.map((value) => [value]) });
  expectClose((await cox({ ties: "breslow" }).fit(data)).coefficients, [Math.log((3 + Math.sqrt(33)) / 2)]);
  expectClose((await cox().fit(data)).coefficients, [1.676857], 1e-6);
});

test.each(["efron", "breslow"])("the derivatives are exact with %s ties and weights", (ties) => {
  const sets = riskSets(cohort("veteran", { time: inMonths, weight: (row) => 1 + (row % 3) }), ties);
  const { features, weights } = sets.data;
  const design = denseDesign(
    standardise(features, scalingOf(features, weights)),
    features.rows,
    features.columns,
  );
  expectExactDerivatives(
    partialLikelihood(sets, design),
    new Float64Array(features.columns).map((_, j) => 0.1 * j - 0.3),
  );
});

test("a ridge fit is where the likelihood's slope equals the penalty's", async () => {
  const data = survivalData({ time, event, features: x.map((value) => [2 * value - 1]) });
  const { coefficients } = await cox({ ridge: 2 }).fit(data);
  const sets = riskSets(data, "efron");
  const { gradient } = partialLikelihood(
    sets,
    denseDesign(sets.data.features.values, 6, 1),
  )(Float64Array.from(coefficients));
  expectClose(gradient, [2 * coefficients[0]]);
});

test("the lasso path agrees with glmnet", () => {
  const { penalties, coefficients } = reference("glmnet");
  const data = cohort("pbc", { time: (t, row) => t + (row + 1) / 1e4 });
  expectClose(lassoPath(data, { penalties }).coefficients.flat(), coefficients.flat(), 1e-3);
});

test.each([0, 0.5, 1])(
  "with a lasso share of %d, the penalised fit meets the conditions for a maximum",
  async (lassoShare) => {
    const data = cohort("pbc", { time: (t, row) => t + (row + 1) / 1e4 });
    const { coefficients, penalty } = await penalisedCox({ lassoShare }).fit(data);
    const { values, rows, columns } = data.features;
    const all = [...data.time.keys()];
    const total = (members, term) => members.reduce((sum, row) => sum + term(row), 0);
    const risks = all.map((row) =>
      Math.exp(total([...coefficients.keys()], (j) => coefficients[j] * values[row * columns + j])),
    );
    expect(Math.max(...coefficients.map(Math.abs))).toBeGreaterThan(0);
    coefficients.forEach((coefficient, j) => {
      const value = (row) => values[row * columns + j];
      const scale = Math.sqrt(total(all, (row) => value(row) ** 2) / rows - (total(all, value) / rows) ** 2);
      const score = total(
        all.filter((row) => data.event[row]),
        (row) => {
          const atRisk = all.filter((other) => data.time[other] >= data.time[row]);
          return (
            value(row) -
            total(atRisk, (other) => risks[other] * value(other)) / total(atRisk, (other) => risks[other])
          );
        },
      );
      const pull = score / scale / rows - penalty * (1 - lassoShare) * coefficient * scale;
      const excess =
        coefficient === 0
          ? Math.abs(pull) - penalty * lassoShare
          : Math.abs(pull - Math.sign(coefficient) * penalty * lassoShare);
      expect(excess).toBeLessThan(0.002);
    });
  },
);

test("a duplicated column leaves the curves as they were, with a warning", async () => {
  const once = survivalData({ time, event, features: x.map((value) => [value]) });
  const twice = survivalData({ time, event, features: x.map((value) => [value, 3 * value + 2000]) });
  const model = await cox().fit(twice);
  expect(codesOf(model)).toEqual(["collinear"]);
  expectClose(model.survival(twice.features, time), (await cox().fit(once)).survival(once.features, time));
});

test("separation ends in finite curves in the right order, with a warning", async () => {
  const data = survivalData({
    time: [1, 2, 3, 4, 5, 6],
    event: [1, 1, 1, 1, 1, 1],
    features: x.map((value) => [value]),
  });
  const model = await cox().fit(data);
  const curves = model.survival(data.features, [3]);
  expect(codesOf(model)).toEqual(["separation"]);
  expect(curves[0]).toBeGreaterThan(0);
  expect(curves[0]).toBeLessThan(curves[5]);
});

test.each([marginalScreener(), lassoScreener()])(
  "$name finds the signal, and keeps two features without one",
  async (screener) => {
    const random = createRandom(1);
    const features = Array.from({ length: 200 }, () => Array.from({ length: 30 }, random.normal));
    const times = features.map((w) => -Math.log(random.uniform()) * Math.exp(w[4] - w[17]));
    const kept = await screener.select(survivalData({ features, time: times, event: times.map(() => 1) }));
    expect(kept).toEqual(expect.arrayContaining([4, 17]));
    expect(kept.length).toBeLessThan(15);
    const noise = survivalData({
      features: features.map((w) => w.slice(0, 3)),
      time: times,
      event: times.map(() => 1),
    });
    expect((await screener.select(noise)).length).toBeGreaterThanOrEqual(2);
  },
);

test("features that run off together are all named, and their errors are not narrow", async () => {
  const data = withEventlessReference();
  const { warnings, standardErrors } = await cox().fit(data);
  expect(warnings[0].message).toMatch('separated by "second" and "third".');
  expect(standardErrors).toHaveLength(3);
  const [second, third, idle] = standardErrors;
  expect(second).toBeGreaterThan(1000);
  expect(third).toBeGreaterThan(1000);
  expect(idle).toBeLessThanOrEqual(1000);
});

test("a feature that separates the outcome passes the screen", async () => {
  const times = Array.from({ length: 40 }, (_, row) => row + 1);
  const data = survivalData({
    time: times,
    event: times.map(() => 1),
    features: times.map((row) => [row % 2, row % 3, Number(row > 20)]),
  });
  expect([...(await marginalScreener({ minFeatures: 1 }).select(data))]).toEqual([2]);
});
