import { stateOf, type TcsurvModel } from "../model/model.ts";
import type { OutputPart } from "../output/formats.ts";
import { type PredictionCells, predictionCells } from "../output/prediction-cells.ts";
import type { Part } from "../output/prediction-csv.ts";
import { workerFile } from "../worker-file.ts";
import { defaultThreads } from "./resources.ts";
import { SharedMemory } from "./sharing.ts";
import { startThreads } from "./threads.ts";

/** A file of fewer parts is done before a thread could start. */
const partsBeforeThreads = 2;
/** The calling thread reads and writes, and cannot keep more than this many busy. */
const mostThreads = 3;
const partsQueued = 3;

/**
 * The output of each part, in order. Once threads are ready they predict while this one reads, and it predicts too whenever
 * they all have work waiting. Should they fail, it does without them.
 */
export async function* predictParts(
  model: TcsurvModel,
  parts: AsyncIterable<Part>,
): AsyncGenerator<OutputPart> {
  const count = Math.min(mostThreads, defaultThreads() - 1);
  const threads = startThreads(workerFile, count, partsQueued);
  const memory = new SharedMemory();
  const waiting: Promise<OutputPart>[] = [];
  let read = 0;
  let room = 0;
  let mostWaiting = 0;

  const predict = async ({ request, finish }: Part): Promise<OutputPart> => {
    const here = (): PredictionCells => predictionCells(stateOf(model), request);
    if (room === 0) return finish(here());
    room--;
    const shared = { ...request, model: memory.shareModel(model) };
    const cells = await threads.call<PredictionCells>("predict", shared).catch(() => undefined);
    if (cells) room++;
    return finish(cells ?? here());
  };

  try {
    try {
      for await (const part of parts) {
        if (++read === partsBeforeThreads && count > 0)
          threads.call("ready", {}).then(
            () => ([room, mostWaiting] = [partsQueued * count, 2 * partsQueued * count]),
            () => {},
          );
        const output = predict(part);
        // It is awaited in its turn.
        output.catch(() => {});
        waiting.push(output);
        if (waiting.length <= mostWaiting) continue;
        // A part that fails stays first, so that none after it is written.
        yield await waiting[0];
        waiting.shift();
      }
    } catch (error) {
      // The rows before a bad one are still written.
      for (const output of waiting.splice(0)) yield await output;
      throw error;
    }
    for (const output of waiting) yield await output;
  } finally {
    await threads.close();
  }
}
