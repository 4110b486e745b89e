import type { Executor } from "@tcsurv/core";
import { inProcess, throwIfAborted } from "@tcsurv/core/support";

/** Threads take about this long to start and to compile the learners again. */
const worthwhileMilliseconds = 1500;

/**
 * Fits in process, one task after another, until the tasks so far show that those waiting are worth threads. Tasks
 * that still wait at `ended` are dropped.
 */
export function onDemand(pool: Executor, ended?: AbortSignal): Executor {
  let done = 0;
  let waiting = 0;
  let spent = 0;
  let isWorthwhile = false;
  let turn: Promise<unknown> = Promise.resolve();
  return {
    capacity: pool.capacity,
    fit(task, signal) {
      waiting++;
      const inTurn = turn.then(async () => {
        throwIfAborted(ended);
        // The first tasks are slow while they are compiled, and say little of the rest.
        isWorthwhile ||=
          spent > worthwhileMilliseconds && (spent / done) * waiting > 2 * worthwhileMilliseconds;
        waiting--;
        if (isWorthwhile) return undefined;
        const start = performance.now();
        try {
          return await inProcess.fit(task, signal);
        } finally {
          done++;
          spent += performance.now() - start;
        }
      });
      turn = inTurn.catch(() => {});
      return inTurn.then((result) => result ?? pool.fit(task, signal));
    },
    survival: (...request) => (isWorthwhile ? pool : inProcess).survival(...request),
  };
}
