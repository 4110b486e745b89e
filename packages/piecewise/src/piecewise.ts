import type { Learner, LearnerOptions, SavableModel } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import { intervalsOf } from "@tcsurv/core/data";
import { parameterBudget } from "@tcsurv/core/numerics";
import * as v from "valibot";
import { poissonModel, regressorModel } from "./model.ts";
import { fitPoisson } from "./poisson.ts";
import { isRegressor, type Regressor, regressionData } from "./regressor.ts";

/** The options of `piecewise`. */
export interface PiecewiseOptions extends LearnerOptions {
  /** Time intervals, with about equally many events. By default 10, or fewer with more than 26 features. */
  readonly intervals?: number;
  /** Estimates the chance of an event in each interval, in place of the penalised Poisson fit. */
  readonly regressor?: Regressor;
}

/** Hazards that are constant within intervals, with effects that may differ between them, so that curves can cross. */
export function piecewise(options: PiecewiseOptions = {}): Learner<SavableModel> {
  return defineLearner({
    kind: "piecewise",
    factory: piecewise,
    options,
    schema: {
      intervals: v.optional(fields.integer(1)),
      regressor: v.optional(v.custom<Regressor>(isRegressor, "an object with a name and a fit()")),
    },
    async fit(data, { settings: { regressor, intervals: count }, ...context }) {
      const { columns } = data.features;
      const affordable = regressor ? Infinity : Math.floor(parameterBudget / (columns + 1)) - 1;
      const intervals = intervalsOf(data, count ?? Math.max(2, Math.min(10, affordable)));
      if (!regressor || intervals.edges.length === 0)
        return poissonModel(intervals, fitPoisson(data, intervals));
      return regressorModel(
        intervals,
        columns,
        await regressor.fit(regressionData(data, intervals), context),
      );
    },
  });
}
