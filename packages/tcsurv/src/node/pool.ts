import { availableParallelism } from "node:os";
import { type Executor, type Model, TcsurvError } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { curvesMatch, inProcess } from "@tcsurv/core/support";
import type { StackModel } from "@tcsurv/stacking";
import { describe } from "../catalogue.ts";
import type { Workers } from "../fit/fit.ts";
import { threadsEntry } from "../fit/options.ts";
import { decodeCurves } from "../format/decoders.ts";
import { workerFile } from "../worker-file.ts";
import type { FitReply } from "./messages.ts";
import { SharedMemory } from "./sharing.ts";
import { startThreads } from "./threads.ts";

export interface WorkerPool extends Executor {
  close(): Promise<void>;
}

/** Each thread holds its own working copies, so memory sets the limit before cores do. */
const defaultThreads = (): number => Math.min(8, availableParallelism());

/** An executor on worker threads, for `superLearner`, `calibrate` and `simulate`. Users' own learners run in process beside it. */
export function workerPool(options: { readonly threads?: number } = {}): WorkerPool {
  const { threads: capacity = defaultThreads() } = parseOptions("workerPool", threadsEntry, options);
  const threads = startThreads(workerFile, capacity);
  const memory = new SharedMemory();
  const fromWorkers = new WeakSet<Model>();
  const isPortable = (model: Model): boolean =>
    fromWorkers.has(model) ||
    ((model as Partial<StackModel>).learners?.every(
      (member) => !member.model || fromWorkers.has(member.model),
    ) === true &&
      curvesMatch(model));
  return {
    capacity,
    close: threads.close,
    async fit({ learner, ...task }, signal) {
      const description = describe(learner);
      if (!description) return inProcess.fit({ learner, ...task }, signal);
      const {
        model: json,
        warnings,
        heldOut,
        failure,
      } = await threads.call<FitReply>("fit", { ...memory.share(task), description }, signal);
      if (failure)
        throw failure.code ? new TcsurvError(failure.code, failure.message) : new Error(failure.message);
      if (!json) return { heldOut };
      const model = { ...decodeCurves(json), warnings };
      fromWorkers.add(model);
      return { model, heldOut };
    },
    survival(model, features, times, signal) {
      if (!isPortable(model)) return inProcess.survival(model, features, times, signal);
      return threads.call("survival", { model: memory.shareModel(model), features, times }, signal);
    },
  };
}

/** Below this many training rows × (features + 5), starting and warming the threads costs more than they save. */
const worthwhileSize = 40_000;

export const withWorkers: Workers = async (wanted, size, work) => {
  const threads = wanted ?? (size < worthwhileSize ? 1 : defaultThreads());
  if (threads === 1) return work();
  const pool = workerPool({ threads });
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
};
