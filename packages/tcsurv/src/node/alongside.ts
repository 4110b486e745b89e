import { setImmediate as nextTurn } from "node:timers/promises";
import type { Executor } from "@tcsurv/core";
import { inProcess, throwIfAborted } from "@tcsurv/core/support";
import { type Description, describe } from "../catalogue.ts";
import type { Portable } from "./portable.ts";

interface Job {
  /** Jobs of one kind run the same code. Undefined if only the calling thread can run it. */
  readonly kind: string | undefined;
  /** A fit to all the rows, which had best not be left to the end. */
  readonly isLong?: boolean;
  run(executor: Executor): Promise<void>;
}

type Kinds = Set<Job["kind"]>;

/** A worker needs some jobs in hand, since the caller cannot pass it one while it works. */
export const jobsInHand = 3;
/** A smaller table of curves is sooner made than sent for. */
const leastValuesSent = 400_000;

/**
 * Shares the work between a worker and the calling thread. Each must compile all that it runs, so each keeps to the
 * kinds of job that it has begun. `start` sets the worker going. Jobs that still wait at `ended` are dropped.
 */
export function alongside(
  worker: Executor,
  portable: Portable,
  start: () => Promise<unknown>,
  ended?: AbortSignal,
): Executor {
  const waiting = new Set<Job>();
  const workersKinds: Kinds = new Set();
  const ownKinds: Kinds = new Set([undefined]);
  let inHand = 0;
  let isWorking = false;

  const take = (among: readonly Job[], begun: Kinds, begunByOther: Kinds): Job => {
    const job =
      among.find(({ kind }) => begun.has(kind) && !begunByOther.has(kind)) ??
      among.find(({ kind }) => !begunByOther.has(kind)) ??
      among.find(({ kind }) => begun.has(kind)) ??
      among[0];
    begun.add(job.kind);
    waiting.delete(job);
    return job;
  };

  const feedWorker = (): void => {
    // A job waits its turn there, so as many are kept back as it holds.
    while (inHand < Math.min(jobsInHand, waiting.size - 1)) {
      // Libraries list their slowest learners last.
      const travelling = [...waiting].filter(({ kind }) => kind !== undefined).reverse();
      if (travelling.length === 0) return;
      const long = travelling.filter(({ isLong }) => isLong);
      inHand++;
      take(long.length > 0 ? long : travelling, workersKinds, ownKinds)
        .run(worker)
        .then(() => inHand--);
    }
  };

  const work = async (): Promise<void> => {
    isWorking = true;
    await start();
    while (waiting.size > 0) {
      // One turn hears the worker's replies, and the next sends it more.
      await nextTurn();
      feedWorker();
      await nextTurn();
      await take([...waiting], ownKinds, workersKinds).run(inProcess);
    }
    isWorking = false;
  };

  const submit = <T>(job: Omit<Job, "run">, task: (executor: Executor) => Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      const attempt = async (executor: Executor): Promise<T> => {
        throwIfAborted(ended);
        return task(executor);
      };
      waiting.add({ ...job, run: (executor) => attempt(executor).then(resolve, reject) });
      if (!isWorking) work();
    });

  return {
    capacity: 2 * jobsInHand,
    async fit(task, signal) {
      const description = describe(task.learner);
      const job = { kind: description && kindOf(description), isLong: !task.trainingRows };
      const result = await submit(job, (executor) => executor.fit(task, signal));
      if (description && result.model) portable.add(result.model);
      return result;
    },
    survival(model, features, times, signal) {
      const travels = features.rows * times.length >= leastValuesSent && portable.has(model);
      return submit({ kind: travels ? "curves" : undefined }, (executor) =>
        executor.survival(model, features, times, signal),
      );
    },
  };
}

/** That of the learner itself, inside any wrappers. */
function kindOf({ kind, options }: Description): string {
  return "learner" in options ? kindOf(options.learner as Description) : kind;
}
