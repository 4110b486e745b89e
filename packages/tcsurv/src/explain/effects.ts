import type { Predictor } from "@tcsurv/calibration/internal";
import { quantile, withoutNoise } from "@tcsurv/core/support";
import { flagOf } from "@tcsurv/dataset/internal";
import { levelFinder } from "@tcsurv/pipeline/internal";
import type { ColumnEffect } from "@tcsurv/report";
import type { PredictingState } from "../state/state.ts";
import { boundsOf, type Case, type Input, inputsOf, typicalCase } from "./variations.ts";

const mostColumns = 6;
const mostLevels = 12;

/** How a typical case's bound moves with each of the columns that move it most, the others staying as they are. */
export function effectsOf(model: PredictingState, predictor: Predictor): ColumnEffect[] {
  const { profile, entries } = model;
  const entry = entries && quantile(profile[profile.length - 1], 0.5);
  const typical = typicalCase(model);
  const sweep = (
    inputs: readonly Input[],
    stride: number,
  ): (ColumnEffect & { input: Input; reach: number })[] => {
    const values = inputs.map((input) => valuesOf(model, input, stride));
    const tried = inputs.flatMap((input, j) => values[j].map((value) => ({ input, value })));
    const all = boundsOf(
      predictor,
      tried.length,
      (i) => varied(model, typical, tried[i].input, tried[i].value),
      { entry },
    );
    let end = 0;
    return inputs.map((input, j) => {
      end += values[j].length;
      const bounds = Array.from(all.subarray(end - values[j].length, end), (bound) =>
        withoutNoise(bound - (entry ?? 0), bound),
      );
      return {
        input,
        column: input.name,
        values: values[j],
        bounds,
        reach: Math.max(...bounds) - Math.min(...bounds),
      };
    });
  };
  const moving = sweep(inputsOf(model), 6)
    .filter(({ reach }) => reach > 0)
    .sort((a, b) => b.reach - a.reach)
    .slice(0, mostColumns)
    .map(({ input }) => input);
  return sweep(moving, 1).map(({ input, reach, ...effect }) => effect);
}

/** The common levels of a category or of the groups, or every `stride`-th quantile of a number. */
function valuesOf(
  { profile, grouping }: PredictingState,
  { column, start }: Input,
  stride: number,
): (string | number)[] {
  if (!column || column.kind === "category") return (column ?? grouping)?.levels.slice(0, mostLevels) ?? [];
  return column.kind === "flag" ? [0, 1] : [...new Set(profile[start].filter((_, k) => k % stride === 0))];
}

function varied(
  { grouping }: PredictingState,
  typical: Case,
  { column, start, setsGroup }: Input,
  value: string | number,
): Case {
  const features = typical.features.slice();
  const level = column?.kind === "category" ? column.levels.indexOf(String(value)) : 0;
  if (typeof value === "number") features[start] = value;
  else if (level > 0) features[start + level - 1] = 1;
  if (!grouping || !setsGroup) return { features, group: typical.group };
  // A group keeps the file's own word for yes or no.
  const spelling =
    column?.kind === "flag"
      ? [...grouping.levels, ...grouping.pooled].find((label) => flagOf(label) === value)
      : undefined;
  return { features, group: levelFinder(grouping)(spelling ?? String(value)) };
}
