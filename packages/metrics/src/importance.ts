import type { Model, SurvivalData } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { createRandom, defaultSeed, deriveSeed, range } from "@tcsurv/core/numerics";
import { mean } from "@tcsurv/core/support";
import * as v from "valibot";
import { brierScorer, meanOverTime } from "./brier.ts";
import { type CensoringWeights, censoringWeights } from "./censoring-weights.ts";

/** The options of `permutationImportance`. */
export interface ImportanceOptions {
  /** The rising times of the integrated Brier score. */
  readonly times: ArrayLike<number>;
  /** For each feature, the column that it came from. A column's features are shuffled together. By default each is its own. */
  readonly columns?: readonly string[];
  /** Shuffles to average over. @default 3 */
  readonly repeats?: number;
  /** @default 1 */
  readonly seed?: number;
}

/** How much worse the curves get when one column is shuffled. */
export interface Importance {
  readonly column: string;
  /** How much the integrated Brier score rises when the column is shuffled. */
  readonly increase: number;
}

/** How much the model leans on each column, the most important first. */
export function permutationImportance(
  data: SurvivalData,
  model: Model,
  options: ImportanceOptions,
): Importance[] {
  return importanceWith(censoringWeights(data), data, model, options);
}

export function importanceWith(
  censoring: Pick<CensoringWeights, "at">,
  data: SurvivalData,
  model: Model,
  options: ImportanceOptions,
): Importance[] {
  const { features } = data;
  const entries = {
    times: fields.object<ArrayLike<number>>(),
    columns: v.optional(
      v.pipe(v.array(fields.text), v.length(features.columns, "one name for each feature")),
      [...features.names],
    ),
    repeats: v.optional(fields.integer(1), 3),
    seed: v.optional(fields.seed, defaultSeed),
  };
  const { times, columns, repeats, seed } = parseOptions("permutationImportance", entries, options);
  const scorer = brierScorer(data, model, times, censoring);
  const scoreOf = (values: Float64Array): number => meanOverTime(scorer({ ...features, values }), times) ?? 0;
  const intact = scoreOf(features.values);
  return [...new Set(columns)]
    .map((column) => {
      const random = createRandom(deriveSeed(seed, column));
      const own = range(columns.length).filter((j) => columns[j] === column);
      const values = features.values.slice();
      const increases = Array.from({ length: repeats }, () => {
        random.shuffle(range(features.rows)).forEach((source, row) => {
          for (const j of own)
            values[row * columns.length + j] = features.values[source * columns.length + j];
        });
        return scoreOf(values) - intact;
      });
      return { column, increase: mean(increases) };
    })
    .sort((a, b) => b.increase - a.increase);
}
