import type { RunOptions, SurvivalData } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { inProcess, mapInOrder } from "@tcsurv/core/support";
import { type Candidates, lowerBounds } from "../families/lower-bound.ts";
import { rowsByCluster } from "../variance/design.ts";
import { Influence } from "./influence.ts";

const blockRows = 2048;

/** Calls `visit` for every row that has weight. Rows of one cluster come one after another. */
export async function visitInfluences(
  data: SurvivalData,
  candidates: Candidates,
  taus: Float64Array,
  visit: (row: number, influence: Influence) => void,
  { executor = inProcess, signal, onProgress }: RunOptions = {},
): Promise<void> {
  const { times } = candidates;
  const rows = rowsByCluster(data);
  const blocks = Array.from({ length: Math.ceil(rows.length / blockRows) }, (_, b) =>
    rows.subarray(b * blockRows, (b + 1) * blockRows),
  );
  const curves = mapInOrder(blocks, executor.capacity, (block) => {
    const features = selectFeatureRows(data.features, block);
    return Promise.all(
      [candidates.survival, candidates.censoring].map((model) =>
        executor.survival(model, features, times, signal),
      ),
    );
  });

  const influence = new Influence(lowerBounds(candidates.censoringFloor), taus, times);
  let done = 0;
  for await (const [block, [survival, censoring]] of curves) {
    block.forEach((row, i) => {
      const [start, end] = [i * times.length, (i + 1) * times.length];
      influence.compute(
        { survival: survival.subarray(start, end), censoring: censoring.subarray(start, end) },
        data.time[row],
        data.event[row],
      );
      visit(row, influence);
    });
    onProgress?.({ stage: "calibrating", done: ++done, total: blocks.length });
  }
}
