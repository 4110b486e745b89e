import { setMaxListeners } from "node:events";
import { TcsurvError } from "@tcsurv/core";
import { messageOf, throwIfAborted } from "@tcsurv/core/support";
import type { Piscina } from "piscina";
import { threadsThatFit } from "./resources.ts";

export interface Threads {
  /** Calls one of the worker file's exports. It ends in a result or an error, and never hangs on a dead thread. */
  call<Reply>(name: string, request: object, signal?: AbortSignal): Promise<Reply>;
  /** Sets the threads going. A failure is left for the calls to report. */
  start(): Promise<unknown>;
  close(): Promise<void>;
}

/** The threads start at the first call. Each is handed up to `queued` tasks, so that it need not wait for a busy caller. */
export function startThreads(file: () => URL, count: number, queued = 1): Threads {
  let starting: Promise<Piscina> | undefined;
  let fault: unknown;
  const stop = async (cause: unknown): Promise<void> => {
    if (fault) return;
    fault = cause;
    await (await starting?.catch(() => undefined))?.destroy();
  };
  const start = async (): Promise<Piscina> => {
    if (count > threadsThatFit()) throw new Error("the limit on address space leaves no room for it");
    const { Piscina } = await import("piscina");
    // The parent's own flags, such as --input-type, can stop a worker from loading.
    const pool = new Piscina({
      filename: file().href,
      minThreads: count,
      maxThreads: count,
      concurrentTasksPerWorker: queued,
      execArgv: [],
    });
    pool.on("error", stop);
    return pool;
  };
  const started = (): Promise<Piscina> => {
    starting ??= start();
    return starting;
  };
  return {
    async call(name, request, signal) {
      // Every waiting task listens, which is no leak.
      if (signal) setMaxListeners(0, signal);
      try {
        const pool = await started();
        if (fault) throw fault;
        return await pool.run(request, { name, signal });
      } catch (error) {
        throwIfAborted(signal);
        // Its replacement may die too, which would leave the queue waiting for ever.
        await stop(error);
        const message = `A worker thread stopped (${messageOf(fault)}). It may have run out of memory; try again with \`threads\` set to 1.`;
        throw new TcsurvError("worker-failed", message, { cause: fault });
      }
    },
    start: () => started().catch(() => {}),
    close: () => stop(new Error("the pool is closed")),
  };
}
