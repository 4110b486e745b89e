import type { Features, FitContext, ModelJson, SurvivalData } from "@tcsurv/core";
import { type Intervals, intervalOutcomes, rowOf } from "@tcsurv/core/data";

/** One row for each case and interval that it entered. */
export interface RegressionData {
  /** The case's features, then the number of the interval. */
  readonly features: Features;
  /** 1 if the event fell in the interval, otherwise 0. */
  readonly targets: Float64Array;
  /** The case weight, or a part of it if the case was censored in it. */
  readonly weights: Float64Array;
}

/** Anything that estimates the weighted mean of a target from features. */
export interface Regressor {
  readonly name: string;
  /** Learns to predict the rows' targets from their features. */
  fit(data: RegressionData, context: FitContext): FittedRegressor | Promise<FittedRegressor>;
}

export function isRegressor(value: unknown): boolean {
  const candidate = value as Partial<Regressor> | null | undefined;
  return typeof candidate?.fit === "function" && typeof candidate.name === "string";
}

/** What a `Regressor` gives. */
export interface FittedRegressor {
  /** One value a row. It is read as a probability, so values outside [0, 1] count as 0 or 1. */
  predict(features: Features): ArrayLike<number>;
  /** Needed to save the model. */
  toJSON?(): ModelJson;
}

export function withIntervals(
  features: Features,
  pairs: readonly { row: number; interval: number }[],
): Features {
  const columns = features.columns + 1;
  const values = new Float64Array(pairs.length * columns);
  pairs.forEach(({ row, interval }, i) => {
    values.set(rowOf(features, row), i * columns);
    values[i * columns + features.columns] = interval;
  });
  return { values, rows: pairs.length, columns, names: [...features.names, "interval"] };
}

export function regressionData(data: SurvivalData, intervals: Intervals): RegressionData {
  const pairs = intervals.edges.flatMap((_, interval) => {
    const { events, survivals } = intervalOutcomes(data, intervals, interval);
    return [...events.keys()]
      .filter((row) => events[row] + survivals[row] > 0)
      .map((row) => ({
        row,
        interval,
        target: events[row],
        weight: data.weights[row] * (events[row] + survivals[row]),
      }));
  });
  return {
    features: withIntervals(data.features, pairs),
    targets: Float64Array.from(pairs, ({ target }) => target),
    weights: Float64Array.from(pairs, ({ weight }) => weight),
  };
}
