import type { Executor, FitTask, Model, RunOptions } from "@tcsurv/core";
import { deriveSeed } from "@tcsurv/core/numerics";
import { type Abilities, mapInOrder } from "@tcsurv/core/support";
import { attempt } from "./failures.ts";
import type { Side } from "./library.ts";
import { Loss } from "./loss.ts";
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

/** Each side's loss, and the models that were fitted on all rows on the way, by side and learner. */
export async function crossValidate(
  sides: readonly Side[],
  plan: Plan,
  allowOutOfBag: boolean,
  run: Run,
): Promise<{ losses: Loss[]; models: Map<number, Model>[] }> {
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
      heldOut: { rows: scored.rows.subarray(fold?.start, fold?.end), grid, ownTimes: side.ownTimes },
    };
    return attempt(side, learner, signal, () => executor.fit(task, signal));
  });

  const losses = sides.map((side) => new Loss(side.data, scored, grid, side.learners.length));
  const models = sides.map(() => new Map<number, Model>());
  const outOfBag = sides.map(() => new Map<number, Float64Array | undefined>());
  let curves: (Float64Array | undefined)[] = [];
  let done = 0;
  for await (const [{ s, learner, fold }, result] of results) {
    run.onProgress?.({ stage: "cross-validating", done: ++done, total: jobs.length });
    if (!fold) {
      outOfBag[s].set(learner, result?.heldOut);
      if (result?.model) models[s].set(learner, result.model);
      continue;
    }
    curves.push(result?.heldOut ?? outOfBag[s].get(learner)?.subarray(fold.start * (grid.length + 1)));
    if (curves.length === sides[s].learners.length) {
      losses[s].add(fold.start, fold.end, curves);
      curves = [];
    }
  }
  return { losses, models };
}
