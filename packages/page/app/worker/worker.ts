// Does the work, so that the page stays responsive.
import { plainError, type Request, type Response } from "./protocol.ts";
import { tasksWith } from "./tasks.ts";

const respond = (response: Response): void => postMessage(response);

async function work({ id, task, input }: Request): Promise<void> {
  try {
    const tasks = tasksWith((progress) => respond({ id, progress }));
    respond({ id, outcome: { output: await tasks[task](input as never) } });
  } catch (error) {
    respond({ id, outcome: { error: plainError(error) } });
  }
}

// One at a time, since the tasks share the last table and the last model.
let queue = Promise.resolve();
addEventListener("message", ({ data }: MessageEvent<Request>) => {
  queue = queue.then(() => work(data));
});
