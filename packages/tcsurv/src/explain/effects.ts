import { withoutNoise } from "@tcsurv/core/support";
import type { ColumnEffect } from "@tcsurv/report";
import type { ColumnEncoding } from "@tcsurv/table";
import { indexFinder } from "../model/grouping.ts";
import type { Rule } from "../model/rule.ts";
import type { ModelState } from "../model/state.ts";
import { boundsOf, type Case, type Input, inputsOf, typicalCase } from "./variations.ts";

type Model = Omit<ModelState, "record">;

const mostColumns = 6;
const mostLevels = 12;

/** How a typical case's bound moves with each of the columns that move it most, the others staying as they are. */
export function effectsOf(model: Model, rule: Rule): ColumnEffect[] {
  const { encoding, profile, clock } = model;
  const entry = clock?.entries && medianOf(profile[profile.length - 1]);
  const typical = typicalCase(model, entry);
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
    const bounds = cases.length > 0 ? [...boundsOf(model, rule, cases, entry)] : [];
    return inputs.map((input, j) => {
      const own = bounds
        .splice(0, values[j].length)
        .map((bound) => withoutNoise(bound - (entry ?? 0), bound));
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
  { grouping }: Model,
  typical: Case,
  { start, setsGroup }: Input,
  value: string | number,
  level: number,
): Case {
  const features = typical.features.slice();
  if (typeof value === "number") features[start] = value;
  else if (level > 0) features[start + level - 1] = 1;
  return { features, group: grouping && setsGroup ? indexFinder(grouping)(String(value)) : typical.group };
}
