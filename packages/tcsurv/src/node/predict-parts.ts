import { stateOf, type TcsurvModel } from "../model/model.ts";
import { type PredictionCells, predictionCells } from "../output/prediction-cells.ts";
import type { Part } from "../output/prediction-csv.ts";
import { workerFile } from "../worker-file.ts";
import { SharedMemory } from "./sharing.ts";
import { defaultThreads, startThreads } from "./threads.ts";

/** A file of fewer parts is done before a thread could start. */
const partsBeforeThreads = 2;
/** The calling thread reads and writes, and cannot keep more than this many busy. */
const mostThreads = 3;
const partsQueued = 3;

/**
 * The CSV of each part, in order. Once threads are ready they predict while this one reads, and it predicts too whenever
 * they all have work waiting. Should they fail, it does without them.
 */
export async function* predictParts(model: TcsurvModel, parts: AsyncIterable<Part>): AsyncGenerator<string> {
  const count = Math.min(mostThreads, defaultThreads() - 1);
  const threads = startThreads(workerFile, count, partsQueued);
  const memory = new SharedMemory();
  const waiting: Promise<string>[] = [];
  let [read, room, mostWaiting] = [0, 0, 0];

  const predict = async ({ request, csv }: Part): Promise<string> => {
    const here = (): PredictionCells => predictionCells(stateOf(model), request);
    if (room === 0) return csv(here());
    room--;
    const shared = { ...request, model: memory.shareModel(model) };
    const cells = await threads.call<PredictionCells>("predict", shared).catch(() => undefined);
    if (cells) room++;
    return csv(cells ?? here());
  };

  try {
    try {
      for await (const part of parts) {
        if (++read === partsBeforeThreads && count > 0)
          threads.call("ready", {}).then(
            () => ([room, mostWaiting] = [partsQueued * count, 2 * partsQueued * count]),
            () => {},
          );
        const csv = predict(part);
        // It is awaited in its turn.
        csv.catch(() => {});
        waiting.push(csv);
        if (waiting.length <= mostWaiting) continue;
        // A part that fails stays first, so that none after it is written.
        yield await waiting[0];
        waiting.shift();
      }
    } catch (error) {
      // The rows before a bad one are still written.
      for (const csv of waiting.splice(0)) yield await csv;
      throw error;
    }
    for (const csv of waiting) yield await csv;
  } finally {
    await threads.close();
  }
}
