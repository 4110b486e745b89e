import type { SurvivalData } from "../data/survival-data.ts";
import { countAtMost, range } from "../numerics/arrays.ts";
import { type Curves, defineModel, type Model } from "./model.ts";

// Curves that are already computed can stand in for a model, on rows whose one feature is a place in their table.

/** The same outcomes, with each row's place as its only feature. */
export function withPlaces<Data extends SurvivalData>(data: Data): Data {
  const values = data.time.map((_, row) => row);
  return { ...data, features: { values, rows: values.length, columns: 1, names: ["place"] } };
}

/** Curves by the steps of a grid: a table with one row after another, or those of the rows with given places. */
export type Lookup = Float64Array | ((places: Float64Array) => Curves);

/** Step functions on the rising `grid`. `stepsOf` can give, for each of its steps, an earlier one that a place takes instead. */
export function lookupModel(
  grid: Float64Array,
  lookup: Lookup,
  stepsOf?: (place: number) => Int32Array,
): Model {
  const everyStep = range(grid.length);
  const stepsAt = (times: Float64Array): Int32Array =>
    Int32Array.from(times, (time) => countAtMost(grid, time) - 1);
  const { survival, curves } = defineModel({
    columns: 1,
    curves({ values: places }, times): Curves {
      const steps = stepsAt(times);
      const onGrid: Curves =
        typeof lookup === "function"
          ? lookup(places)
          : (row) => (step) => lookup[places[row] * grid.length + step];
      return (row) => {
        const curve = onGrid(row);
        const own = stepsOf?.(places[row]) ?? everyStep;
        return (j) => (steps[j] < 0 || own[steps[j]] < 0 ? 1 : curve(own[steps[j]]));
      };
    },
    table:
      typeof lookup === "function"
        ? undefined
        : ({ values: places }, times) => {
            const steps = stepsAt(times);
            const table = new Float64Array(places.length * times.length);
            for (let row = 0, at = 0; row < places.length; row++) {
              const start = places[row] * grid.length;
              const own = stepsOf?.(places[row]) ?? everyStep;
              for (let j = 0; j < steps.length; j++)
                table[at++] = steps[j] < 0 || own[steps[j]] < 0 ? 1 : lookup[start + own[steps[j]]];
            }
            return table;
          },
    toJSON: () => ({ kind: "lookup" }),
  });
  return { survival, curves };
}
