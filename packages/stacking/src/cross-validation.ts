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
  /** Only if `times` were asked for: each fold's models, and the held-out rows' out-of-bag curves at those times. */
  readonly foldModels: Map<number, Model>[];
  readonly outOfBag: Map<number, Float64Array>;
}

/** Fits every learner in every fold, and gives the held-out curves to `loss`. */
export async function crossValidate(
  sides: readonly Side[],
  plan: Plan,
  { allowOutOfBag, times, loss }: { allowOutOfBag: boolean; times?: Float64Array; loss?: Loss },
  run: Run,
): Promise<CrossValidatedFits[]> {
  const { folds, scored, grid } = plan;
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
        grid: fold ? grid : Float64Array.of(...(times ?? []), ...grid),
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
    if (!fold) {
      if (!result?.model || !result.heldOut) continue;
      const [atTimes, onGrid] = splitColumns(result.heldOut, times?.length ?? 0, grid.length + 1);
      models.set(learner, result.model);
      outOfBag.set(learner, atTimes);
      outOfBagOnGrid[s].set(learner, onGrid);
      continue;
    }
    if (times && result?.model) foldModels[folds.indexOf(fold)].set(learner, result.model);
    curves.push(result?.heldOut ?? outOfBagOnGrid[s].get(learner)?.subarray(fold.start * (grid.length + 1)));
    if (curves.length === sides[s].learners.length) {
      loss?.add(s, fold.start, fold.end, curves);
      curves = [];
    }
  }
  return validated;
}

function splitColumns(table: Float64Array, left: number, right: number): Float64Array[] {
  const rows = table.length / (left + right);
  const parts = [new Float64Array(rows * left), new Float64Array(rows * right)];
  for (let row = 0, at = 0; row < rows; row++, at += left + right) {
    parts[0].set(table.subarray(at, at + left), row * left);
    parts[1].set(table.subarray(at + left, at + left + right), row * right);
  }
  return parts;
}
