import * as v from "valibot";
import { type Features, selectColumns } from "../data/features.ts";
import { range } from "../numerics/arrays.ts";
import { checkSaved, fields, parseSaved } from "../support/validation.ts";
import { type Abilities, defineLearner, type Learner } from "./learner.ts";
import { curvesOf, defineModel, type Model, modelJson, type SavableModel } from "./model.ts";

/** How one feature, a date, moves the hazard. */
interface Trend {
  readonly feature: number;
  /** The log hazard ratio for one unit of it, from `centre`. Without one, the learner never sees the feature. */
  readonly slope?: number;
  readonly centre: number;
}

const trendEntries = { feature: fields.integer(0), slope: v.optional(fields.finite), centre: fields.finite };

/**
 * A tree cannot carry a date forward, and a spline does so wildly. So the learner's curves are read at the central date,
 * where it knows most, and their hazard is moved from there by a steady trend.
 */
export function trended(options: Trend & { readonly learner: Learner }): Learner {
  return defineLearner({
    kind: "trended",
    factory: trended,
    options: { ...options, name: options.learner.name },
    schema: { ...trendEntries, learner: fields.object<Learner>() },
    stopsEarly: (options.learner as Abilities).stopsEarly,
    async fit(data, { settings: { learner, feature, slope, centre }, seed, signal }) {
      const features = slope === undefined ? without(feature, data.features) : data.features;
      const model = await learner.fit({ ...data, features }, { seed, signal });
      return trendedModel(data.features.columns, { feature, slope, centre }, model);
    },
  });
}

const without = (feature: number, features: Features): Features =>
  selectColumns(
    features,
    [...range(features.columns)].filter((j) => j !== feature),
  );

function trendedModel(columns: number, trend: Trend, model: Model): SavableModel {
  const { feature, slope, centre } = trend;
  const moved = defineModel({
    columns,
    curves(features, times) {
      if (slope === undefined) return curvesOf(model, without(feature, features), times);
      const values = features.values.slice();
      for (let at = feature; at < values.length; at += columns) values[at] = centre;
      const central = curvesOf(model, { ...features, values }, times);
      return (row) => {
        // Kept finite and above 0, or a curve of 1 or of 0 would change.
        const ratio = Math.exp(
          Math.max(-300, Math.min(300, slope * (features.values[row * columns + feature] - centre))),
        );
        const curve = central(row);
        return (j) => curve(j) ** ratio;
      };
    },
    toJSON: () => ({ kind: "trended", columns, ...trend, model: modelJson(model) }),
    warnings: model.warnings,
  });
  // Estimates such as `coefficients` show through, where they are of the same features.
  return Object.assign(moved, slope === undefined ? {} : { model });
}

export function decodeTrended(json: unknown, decode: (json: unknown) => Model): SavableModel {
  const { columns, model, ...trend } = parseSaved(
    "model with a trend",
    v.object({ ...trendEntries, columns: fields.integer(1), model: v.unknown() }),
    json,
  );
  checkSaved(trend.feature < columns, "a trend is in a column that does not exist");
  return trendedModel(columns, trend, decode(model));
}
