import { type Executor, type Model, TcsurvError, type Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { curvesMatch, inProcess } from "@tcsurv/core/support";
import type { StackModel } from "@tcsurv/stacking";
import { describe } from "../catalogue.ts";
import type { Workers } from "../fit/fit.ts";
import { threadsEntry } from "../fit/options.ts";
import { decodeCurves } from "../format/decoders.ts";
import { workerFile } from "../worker-file.ts";
import type { FitReply } from "./messages.ts";
import { onDemand } from "./on-demand.ts";
import { defaultThreads } from "./resources.ts";
import { SharedMemory } from "./sharing.ts";
import { startThreads } from "./threads.ts";

export interface WorkerPool extends Executor {
  /** Says so if threads could not start, as in a bundled application, and the work was done on the calling one. */
  readonly warnings: readonly Warning[];
  /** Stops the threads. */
  close(): Promise<void>;
}

/** An executor on worker threads, for `superLearner`, `calibrate` and `simulate`. Users' own learners run in process beside it. */
export function workerPool(options: { readonly threads?: number } = {}): WorkerPool {
  const { threads: capacity = defaultThreads() } = parseOptions("workerPool", threadsEntry, options);
  const threads = startThreads(workerFile, capacity);
  const warnings: Warning[] = [];
  let starting: Promise<boolean> | undefined;
  const hasThreads = (): Promise<boolean> => {
    starting ??= threads.call<boolean>("ready", {}).catch(() => {
      warnings.push({
        code: "one-thread",
        message:
          "Worker threads could not start, so one thread did the work, with the same results. If this application is bundled, mark tcsurv as external; under a limit on memory, raise it; or set `threads` to 1.",
      });
      return false;
    });
    return starting;
  };
  const memory = new SharedMemory();
  const fromWorkers = new WeakSet<Model>();
  const isPortable = (model: Model): boolean =>
    fromWorkers.has(model) ||
    ((model as Partial<StackModel>).learners?.every((member) => !member.model || isPortable(member.model)) ===
      true &&
      curvesMatch(model));
  return {
    capacity,
    warnings,
    close: threads.close,
    async fit({ learner, ...task }, signal) {
      const description = describe(learner);
      if (!description || !(await hasThreads())) return inProcess.fit({ learner, ...task }, signal);
      const reply = await threads.call<FitReply>("fit", { ...memory.share(task), description }, signal);
      const { model: json, heldOut, failure } = reply;
      if (failure)
        throw failure.code ? new TcsurvError(failure.code, failure.message) : new Error(failure.message);
      if (!json) return { heldOut };
      const model = { ...decodeCurves(json), warnings: reply.warnings };
      fromWorkers.add(model);
      return { model, heldOut };
    },
    async survival(model, features, times, signal) {
      if (!isPortable(model) || !(await hasThreads()))
        return inProcess.survival(model, features, times, signal);
      return threads.call("survival", { model: memory.shareModel(model), features, times }, signal);
    },
  };
}

/** From this many training rows × (features + 5), threads surely pay. Below it, that depends on the learners. */
const worthwhileSize = 60_000;

export const withWorkers: Workers = async (wanted, size, work) => {
  const threads = wanted ?? defaultThreads();
  if (threads === 1) return { result: await work(), warnings: [] };
  const pool = workerPool({ threads });
  try {
    return {
      result: await work(wanted === undefined && size < worthwhileSize ? onDemand(pool) : pool),
      warnings: pool.warnings,
    };
  } finally {
    await pool.close();
  }
};
