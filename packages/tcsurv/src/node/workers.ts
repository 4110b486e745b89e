import type { Workers } from "../fit/fit.ts";
import { workerFile } from "../worker-file.ts";
import { alongside, jobsInHand } from "./alongside.ts";
import { onDemand } from "./on-demand.ts";
import { poolOf } from "./pool.ts";
import { Portable } from "./portable.ts";
import { defaultThreads } from "./resources.ts";
import { startThreads } from "./threads.ts";

/** From this many training rows × (features + 5), threads pay. Below it, that depends on the learners. */
const worthwhileSize = 60_000;
/** From this size one fit takes so long that threads would wait for a caller that worked too. */
const longFitsSize = 1_000_000;

export const withWorkers: Workers = async (wanted, size, work) => {
  const threads = wanted ?? defaultThreads();
  if (threads === 1) return { result: await work(), warnings: [] };
  // On two cores a second worker would only compile again what the caller has.
  const callerWorks = threads === 2 && size < longFitsSize;
  const others = callerWorks ? 1 : threads;
  const portable = new Portable();
  const running = startThreads(workerFile, others, callerWorks ? jobsInHand : 1);
  const pool = poolOf(running, others, portable);
  // Work that fails leaves tasks waiting, which would keep the calling thread busy afterwards.
  const ending = new AbortController();
  const executor = callerWorks ? alongside(pool, portable, running.start, ending.signal) : pool;
  try {
    return {
      result: await work(
        wanted === undefined && size < worthwhileSize ? onDemand(executor, ending.signal) : executor,
      ),
      warnings: pool.warnings,
    };
  } finally {
    ending.abort();
    await pool.close();
  }
};
