// The page's side of its workers.
import type { Progress } from "tcsurv/browser";
import type { Outcome, Request, Response, Task } from "./protocol.ts";

export interface Run {
  /** Work that can be cancelled has one. */
  readonly signal?: AbortSignal;
  onProgress(progress: Progress): void;
}

/** Undefined if the work was cancelled. */
export type Engine = (task: Task, input: unknown, run: Run) => Promise<Outcome<unknown> | undefined>;

const stopped = {
  code: "worker-failed",
  message: "The work stopped, perhaps for lack of memory. Try a smaller file, or close other tabs.",
};

function ask(worker: Worker, request: Request, { signal, onProgress }: Run): ReturnType<Engine> {
  const listening = new AbortController();
  const whileAsking = { signal: listening.signal };
  return new Promise<Outcome<unknown> | undefined>((resolve) => {
    const onResponse = ({ data: { id, outcome, progress } }: MessageEvent<Response>): void => {
      if (id !== request.id) return;
      if (progress) onProgress(progress);
      else resolve(outcome);
    };
    worker.addEventListener("message", onResponse, whileAsking);
    worker.addEventListener("error", () => resolve({ error: stopped }), whileAsking);
    signal?.addEventListener("abort", () => resolve(undefined), whileAsking);
    worker.postMessage(request);
  }).finally(() => listening.abort());
}

/** Quick work shares one worker. Work that can be cancelled has its own, so that cancelling is immediate. */
export function workerEngine(script: string): Engine {
  // A page that was opened from a disk can start a worker only from its own text.
  const address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const shared = new Worker(address);
  let lastId = 0;
  return (task, input, run) => {
    const request = { id: ++lastId, task, input };
    if (!run.signal) return ask(shared, request, run);
    const own = new Worker(address);
    return ask(own, request, run).finally(() => own.terminate());
  };
}
