import type { Predictor } from "@tcsurv/calibration/internal";
import { levelFinder } from "@tcsurv/pipeline/internal";
import type { ColumnEffect } from "@tcsurv/report";
import type { ColumnEncoding } from "@tcsurv/table";
import type { ModelState } from "../state/state.ts";
import { boundsOf, type Case, type Input, inputsOf, typicalCase } from "./variations.ts";

const mostColumns = 6;
const mostLevels = 12;

/** How a typical case's bound moves with each of the columns that move it most, the others staying as they are. */
export function effectsOf(model: Omit<ModelState, "record">, predictor: Predictor): ColumnEffect[] {
  const { encoding, profile, entries } = model;
  const entry = entries && medianOf(profile[profile.length - 1]);
  const typical = typicalCase(model);
  const sweep = (
    inputs: readonly Input[],
    stride: number,
  ): (ColumnEffect & { input: Input; reach: number })[] => {
    const values = inputs.map((input) =>
      valuesOf(
        encoding.find(({ name }) => name === input.name),
        profile[input.start],
        stride,
      ),
    );
    const cases = inputs.flatMap((input, j) =>
      values[j].map((value, k) => varied(model, typical, input, value, k)),
    );
    const bounds = [...boundsOf(predictor, cases, { entry }).remaining];
    return inputs.map((input, j) => {
      const own = bounds.splice(0, values[j].length);
      return {
        input,
        column: input.name,
        values: values[j],
        bounds: own,
        reach: Math.max(...own) - Math.min(...own),
      };
    });
  };
  const moving = sweep(inputsOf(model), 6)
    .filter(({ reach }) => reach > 0)
    .sort((a, b) => b.reach - a.reach)
    .slice(0, mostColumns);
  return sweep(
    moving.map(({ input }) => input),
    1,
  ).map(({ input, reach, ...effect }) => effect);
}

const medianOf = (quantiles: readonly number[]): number => quantiles[quantiles.length >> 1];

/** A category's common levels, or every `stride`-th quantile of a number. */
function valuesOf(
  column: ColumnEncoding | undefined,
  quantiles: readonly number[],
  stride: number,
): (string | number)[] {
  if (!column) return [];
  if (column.kind === "category") return column.levels.slice(0, mostLevels);
  return column.kind === "flag" ? [0, 1] : [...new Set(quantiles.filter((_, k) => k % stride === 0))];
}

function varied(
  { grouping }: Pick<ModelState, "grouping">,
  typical: Case,
  { start, setsGroup }: Input,
  value: string | number,
  level: number,
): Case {
  const features = typical.features.slice();
  if (typeof value === "number") features[start] = value;
  else if (level > 0) features[start + level - 1] = 1;
  return { features, group: grouping && setsGroup ? levelFinder(grouping)(String(value)) : typical.group };
}
