import type { Progress } from "tcsurv/browser";
import { byId } from "./dom.ts";
import type { Actions, Reply } from "./worker.ts";

/** A page that was opened from a disk can start a worker only from its own text. */
const engine = URL.createObjectURL(new Blob([JSON.parse(byId("engine").textContent ?? "")]));

type Ask = <Name extends keyof Actions>(
  name: Name,
  input: Parameters<Actions[Name]>[0],
) => Promise<Awaited<ReturnType<Actions[Name]>>>;

function connect(worker: Worker, onProgress?: (progress: Progress) => void): Ask {
  let nextId = 0;
  return (name, input) => {
    const id = nextId++;
    const listening = new AbortController();
    const { signal } = listening;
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
      worker.addEventListener("message", onReply, { signal });
      worker.addEventListener("error", () => reject(new Error("The work stopped. Reload the page.")), {
        signal,
      });
      worker.postMessage({ id, name, input });
    });
  };
}

/** For quick work. This worker keeps the tables and the model. */
export const ask: Ask = connect(new Worker(engine));

/** For long work, on a worker of its own, so that cancelling it is immediate and loses nothing else. */
export const askAtLength: Ask = async (name, input) => {
  const [worker, progress, opener] = [
    new Worker(engine),
    byId<HTMLProgressElement>("progress"),
    document.activeElement,
  ];
  const showProgress = ({ stage, done, total }: Progress): void => {
    progress.value = done / total;
    byId("stage").textContent = stage;
  };
  const cancelled = new Promise<never>((_, reject) => {
    byId("cancel").onclick = () => reject(new DOMException("Cancelled.", "AbortError"));
  });
  progress.removeAttribute("value");
  byId("stage").textContent = "starting";
  byId("working").hidden = false;
  byId("cancel").focus();
  try {
    return (await Promise.race([connect(worker, showProgress)(name, input), cancelled])) as never;
  } finally {
    worker.terminate();
    (opener as HTMLElement | null)?.focus();
    byId("working").hidden = true;
  }
};
