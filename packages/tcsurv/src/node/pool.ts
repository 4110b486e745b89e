import { type Executor, TcsurvError, type Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { inProcess, once } from "@tcsurv/core/support";
import { describe } from "../catalogue.ts";
import { threadsEntry } from "../fit/options.ts";
import { decodeCurves } from "../format/decoders.ts";
import { workerFile } from "../worker-file.ts";
import type { FitReply } from "./messages.ts";
import { Portable } from "./portable.ts";
import { defaultThreads } from "./resources.ts";
import { SharedMemory } from "./sharing.ts";
import { startThreads, type Threads } from "./threads.ts";

export interface WorkerPool extends Executor {
  /** Says so if threads could not start, as in a bundled application, and the work was done on the calling one. */
  readonly warnings: readonly Warning[];
  /** Stops the threads. */
  close(): Promise<void>;
}

/** An executor on worker threads, for `superLearner`, `calibrate` and `simulate`. Users' own learners run in process beside it. */
export function workerPool(options: { readonly threads?: number } = {}): WorkerPool {
  const { threads = defaultThreads() } = parseOptions("workerPool", threadsEntry, options);
  return poolOf(startThreads(workerFile, threads), threads, new Portable());
}

export function poolOf(threads: Threads, capacity: number, portable: Portable): WorkerPool {
  const warnings: Warning[] = [];
  const hasThreads = once(() =>
    threads.call<boolean>("ready", {}).catch(() => {
      warnings.push({
        code: "one-thread",
        message:
          "Worker threads could not start, so one thread did the work, with the same results. If this application is bundled, mark tcsurv as external; under a limit on memory, raise it; or set `threads` to 1.",
      });
      return false;
    }),
  );
  /** Undefined if no thread ever started. A task is sent before that is known, since the caller may be busy by then. */
  const call = async <Reply>(
    name: string,
    request: object,
    signal?: AbortSignal,
  ): Promise<Reply | undefined> => {
    const started = hasThreads();
    try {
      return await threads.call<Reply>(name, request, signal);
    } catch (error) {
      if (await started) throw error;
      return undefined;
    }
  };
  const memory = new SharedMemory();
  return {
    capacity,
    warnings,
    close: threads.close,
    async fit({ learner, ...task }, signal) {
      const description = describe(learner);
      const reply =
        description && (await call<FitReply>("fit", { ...memory.share(task), description }, signal));
      if (!reply) return inProcess.fit({ learner, ...task }, signal);
      const { model: json, heldOut, failure } = reply;
      if (failure)
        throw failure.code ? new TcsurvError(failure.code, failure.message) : new Error(failure.message);
      if (!json) return { heldOut };
      const model = { ...decodeCurves(json), warnings: reply.warnings };
      portable.add(model);
      return { model, heldOut };
    },
    async survival(model, features, times, signal) {
      const table =
        portable.has(model) &&
        (await call<Float64Array>("survival", { model: memory.shareModel(model), features, times }, signal));
      return table || inProcess.survival(model, features, times, signal);
    },
  };
}
