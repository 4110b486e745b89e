import type { Executor, FitTask, Model, RunOptions } from "@tcsurv/core";
import { deriveSeed } from "@tcsurv/core/numerics";
import { type Abilities, mapInOrder } from "@tcsurv/core/support";
import { attempt } from "./failures.ts";
import type { Side } from "./library.ts";
import type { Loss } from "./loss.ts";
import type { Fold, Plan } from "./plan.ts";

export interface Run extends RunOptions {
  readonly executor: Executor;
  readonly seed: number;
}

/** The task for one learner, on all rows or on a fold's. Its seed depends on nothing but what it is. */
export function taskFor(side: Side, learner: number, { seed }: Run, fold: number | "all" = "all"): FitTask {
  return {
    learner: side.learners[learner],
    data: side.data,
    seed: deriveSeed(seed, side.curve, side.names[learner], fold),
  };
}

interface Job {
  readonly s: number;
  readonly learner: number;
  /** Absent for an out-of-bag fit. */
  readonly fold?: Fold;
}

/** What one side's learners left behind, each by its index. */
export interface CrossValidatedFits {
  /** Models that were fitted on all rows on the way. */
  readonly models: Map<number, Model>;
  /** Only if `times` were asked for: each fold's models. */
  readonly foldModels: Map<number, Model>[];
  /** A row for each held-out row, which starts with its out-of-bag curve at those times. */
  readonly outOfBag: Map<number, Float64Array>;
}

/** Fits every learner in every fold, and gives the held-out curves to `loss`. */
export async function crossValidate(
  sides: readonly Side[],
  plan: Plan,
  { allowOutOfBag, times, loss }: { allowOutOfBag: boolean; times?: Float64Array; loss?: Loss },
  run: Run,
): Promise<CrossValidatedFits[]> {
  const { folds, scored } = plan;
  const grids = loss?.grids ?? sides.map(() => new Float64Array(0));
  const { executor, signal } = run;
  const learners = sides.flatMap((side, s) => side.learners.map((_, learner) => ({ s, learner })));
  const isOutOfBag = ({ s, learner }: Job): boolean =>
    allowOutOfBag && (sides[s].learners[learner] as Abilities).fitOutOfBag !== undefined;
  const jobs: Job[] = [
    ...learners.filter(isOutOfBag),
    ...folds.flatMap((fold) => learners.map((job) => ({ ...job, fold }))),
  ];

  const results = mapInOrder(jobs, executor.capacity === 1 ? 1 : 24 * executor.capacity, async (job) => {
    const { s, learner, fold } = job;
    const side = sides[s];
    if (side.failures.has(learner) || (fold && isOutOfBag(job))) return undefined;
    const task = {
      ...taskFor(side, learner, run, fold && folds.indexOf(fold)),
      trainingRows: fold?.trainingRows,
      heldOut: {
        rows: scored.rows.subarray(fold?.start, fold?.end),
        grid: fold ? grids[s] : Float64Array.of(...(times ?? []), ...grids[s]),
        ownTimes: side.ownTimes,
      },
    };
    return attempt(side, learner, signal, () => executor.fit(task, signal));
  });

  const validated: CrossValidatedFits[] = sides.map(() => ({
    models: new Map(),
    foldModels: folds.map(() => new Map()),
    outOfBag: new Map(),
  }));
  const outOfBagOnGrid = sides.map(() => new Map<number, Float64Array>());
  let curves: (Float64Array | undefined)[] = [];
  let done = 0;
  for await (const [{ s, learner, fold }, result] of results) {
    run.onProgress?.({ stage: "cross-validating", done: ++done, total: jobs.length });
    const { models, foldModels, outOfBag } = validated[s];
    const width = grids[s].length + 1;
    if (!fold) {
      if (!result?.model || !result.heldOut) continue;
      models.set(learner, result.model);
      outOfBag.set(learner, result.heldOut);
      outOfBagOnGrid[s].set(learner, lastColumns(result.heldOut, scored.rows.length, width));
      continue;
    }
    if (times && result?.model) foldModels[folds.indexOf(fold)].set(learner, result.model);
    curves.push(result?.heldOut ?? outOfBagOnGrid[s].get(learner)?.subarray(fold.start * width));
    if (curves.length === sides[s].learners.length) {
      loss?.add(s, fold.start, fold.end, curves);
      curves = [];
    }
  }
  return validated;
}

function lastColumns(table: Float64Array, rows: number, count: number): Float64Array {
  const width = table.length / rows;
  const last = new Float64Array(rows * count);
  for (let row = 0; row < rows; row++)
    for (let j = 0; j < count; j++) last[row * count + j] = table[(row + 1) * width - count + j];
  return last;
}
