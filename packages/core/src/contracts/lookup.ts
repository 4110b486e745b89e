import type { SurvivalData } from "../data/survival-data.ts";
import { countAtMost } from "../numerics/arrays.ts";
import { type Curves, defineModel, type Model } from "./model.ts";

// Curves that are already computed can stand in for a model, on rows whose one feature is a place in their table.

/** The same outcomes, with each row's place as its only feature. The first row's is `first`. */
export function withPlaces<Data extends SurvivalData>(data: Data, first = 0): Data {
  const values = data.time.map((_, row) => first + row);
  return { ...data, features: { values, rows: values.length, columns: 1, names: ["place"] } };
}

/** Step functions on the rising `grid`, whose values `valuesAt(place)` gives. */
export function lookupModel(grid: Float64Array, valuesAt: (place: number) => ArrayLike<number>): Model {
  const { survival, curves } = defineModel({
    columns: 1,
    curves({ values: places }, times): Curves {
      const steps = Int32Array.from(times, (time) => countAtMost(grid, time) - 1);
      return (row) => {
        const values = valuesAt(places[row]);
        return (j) => (steps[j] < 0 ? 1 : values[steps[j]]);
      };
    },
    toJSON: () => ({ kind: "lookup" }),
  });
  return { survival, curves };
}

/** For a table that holds one row after another. */
export function tableModel(grid: Float64Array, table: Float64Array): Model {
  return lookupModel(grid, (place) => table.subarray(place * grid.length, (place + 1) * grid.length));
}
