import { featureMatrix, selectRows, survivalData } from "@tcsurv/core";
import { intervalsOf, scalingOf } from "@tcsurv/core/data";
import { order } from "@tcsurv/core/numerics";
import { decodePiecewise, piecewise, randomForestRegressor } from "@tcsurv/piecewise";
import { test } from "vitest";
import { simulated, throughJson } from "../../../test/support/data.ts";
import { expectClose, expectError, expectExactDerivatives } from "../../../test/support/expect.ts";
import { poissonLikelihood } from "../src/poisson.ts";

test("the Poisson derivatives are exact", () => {
  const unsorted = simulated(3, 80);
  const data = selectRows(unsorted, order(unsorted.time).reverse());
  const likelihood = poissonLikelihood(data, intervalsOf(data, 2), scalingOf(data.features, data.weights));
  expectExactDerivatives(likelihood, Float64Array.of(-3, -1, -0.5, 0.2, -0.4, 0.3));
});

test("a user's regressor gives the chance of an event in each interval, and loads with its decoder", async () => {
  const fitted = { predict: ({ rows }) => new Array(rows).fill(0.25), toJSON: () => ({ kind: "quarter" }) };
  const data = survivalData({ time: [1, 2, 3], event: [1, 1, 1] });
  const saved = throughJson(await piecewise({ regressor: { name: "quarter", fit: () => fitted } }).fit(data));
  const model = decodePiecewise(saved, { quarter: () => fitted });
  expectClose(model.survival(featureMatrix([[]]), [0.5, 1, 2, 3]), [1, 0.75, 0.75 ** 2, 0.75 ** 3]);
  await expectError(() => decodePiecewise(saved), "bad-model", '"quarter"');
});

test("the forest regressor keeps a split that separates perfectly", async () => {
  const sides = Array.from({ length: 200 }, (_, row) => row % 2);
  const fitted = await randomForestRegressor().fit(
    {
      features: featureMatrix(sides.map((side) => [side])),
      targets: Float64Array.from(sides),
      weights: new Float64Array(200).fill(1),
    },
    { seed: 1 },
  );
  expectClose(fitted.predict(featureMatrix([[0], [1]])), [0, 1]);
});
