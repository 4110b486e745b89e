import type { Progress } from "tcsurv/browser";
import type { Actions, Reply } from "./worker.ts";

const worker = new Worker(new URL("worker.ts", import.meta.url), { type: "module" });
let nextId = 0;

/** Runs one of the worker's actions. */
export function ask<Name extends keyof Actions>(
  name: Name,
  input: Parameters<Actions[Name]>[0],
  onProgress?: (progress: Progress) => void,
): Promise<Awaited<ReturnType<Actions[Name]>>> {
  const id = nextId++;
  const listening = new AbortController();
  return new Promise((resolve, reject) => {
    const onReply = ({ data }: MessageEvent<Reply>): void => {
      if (data.id !== id) return;
      if (data.progress) {
        onProgress?.(data.progress);
        return;
      }
      listening.abort();
      if (data.error === undefined) resolve(data.output as never);
      else reject(Object.assign(new Error(), data.error));
    };
    worker.addEventListener("message", onReply, { signal: listening.signal });
    worker.addEventListener("error", () => reject(new Error("The worker stopped. Reload the page.")), {
      signal: listening.signal,
    });
    worker.postMessage({ id, name, input });
  });
}
