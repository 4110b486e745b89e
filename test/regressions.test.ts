import { exponential, loglogistic, lognormal, weibull } from "@tcsurv/aft";
import { sliceFeatures } from "@tcsurv/core/data";
import { cox } from "@tcsurv/cox";
import { test } from "vitest";
import { cohort, inMonths, reference } from "./support/data.ts";
import { expectClose } from "./support/expect.ts";

const { times, fits } = reference("regressions");
const families = { weibull, exponential, lognormal, loglogistic };
const ratios = (actual, expected) => expected.map((value, j) => actual[j] / value);

test.each(fits)("$learner agrees with R's survival (ties $ties, weighted $weighted)", async (fit) => {
  const data = cohort("gbsg", {
    time: inMonths,
    weight: (row) => (fit.weighted ? 0.5 + (row % 4) * 0.75 : 1),
  });
  const isCox = fit.learner === "cox";
  const model = await (isCox ? cox({ ties: fit.ties }) : families[fit.learner]()).fit(data);
  const errors = model.standardErrors;
  for (const [actual, expected] of [
    [isCox ? model.coefficients : [model.intercept, ...model.coefficients], fit.coefficients],
    [isCox ? errors : [errors.intercept, ...errors.coefficients, errors.logScale], fit.standardErrors],
  ]) {
    expectClose(
      ratios(actual, expected),
      expected.map(() => 1),
      1e-6,
    );
  }
  expectClose(model.logLikelihood - fit.logLikelihood, 0, 1e-6);
  expectClose(model.scale ?? 1, fit.scale ?? 1, 1e-6);
  expectClose(model.survival(sliceFeatures(data.features, 0, 3), times), fit.curves, 1e-6);
});
