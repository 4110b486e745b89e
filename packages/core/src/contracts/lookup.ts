import type { SurvivalData } from "../data/survival-data.ts";
import { countAtMost } from "../numerics/arrays.ts";
import { type Curves, defineModel, type Model } from "./model.ts";

// Curves that are already computed can stand in for a model, on rows whose one feature is a place in their table.

/** The same outcomes, with each row's place as its only feature. */
export function withPlaces<Data extends SurvivalData>(data: Data): Data {
  const values = data.time.map((_, row) => row);
  return { ...data, features: { values, rows: values.length, columns: 1, names: ["place"] } };
}

/** The curves of the rows with these places, by the steps of a grid. */
export type Lookup = (places: Float64Array) => Curves;

/** Step functions on the rising `grid`. */
export function lookupModel(grid: Float64Array, lookup: Lookup): Model {
  const { survival, curves } = defineModel({
    columns: 1,
    curves({ values: places }, times): Curves {
      const [steps, onGrid] = [Int32Array.from(times, (time) => countAtMost(grid, time) - 1), lookup(places)];
      return (row) => {
        const curve = onGrid(row);
        return (j) => (steps[j] < 0 ? 1 : curve(steps[j]));
      };
    },
    toJSON: () => ({ kind: "lookup" }),
  });
  return { survival, curves };
}

/** For a table that holds one row of `steps` values after another. */
export function tableLookup(table: Float64Array, steps: number): Lookup {
  return (places) => (row) => {
    const start = places[row] * steps;
    return (step) => table[start + step];
  };
}
