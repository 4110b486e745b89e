import type { Features, RunOptions } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { inProcess, mapInOrder } from "@tcsurv/core/support";
import type { GridCurves } from "../curves.ts";
import type { RowCurves } from "../families/family.ts";
import { competingChances } from "./causes.ts";

const blockRows = 1024;

/** Lends `visit` the whole curves of each of the rows, in their order. */
export async function visitCurves(
  { survival, censoring, competing, times }: GridCurves,
  features: Features,
  rows: Int32Array,
  visit: (row: number, curves: RowCurves) => void,
  { executor = inProcess, signal, onProgress }: RunOptions = {},
): Promise<void> {
  const blocks = Array.from({ length: Math.ceil(rows.length / blockRows) }, (_, b) =>
    rows.subarray(b * blockRows, (b + 1) * blockRows),
  );
  const models = [survival, censoring, ...(competing ? [competing.curve] : [])];
  const results = mapInOrder(blocks, executor.capacity, (block) => {
    const some = selectFeatureRows(features, block);
    return Promise.all(models.map((model) => executor.survival(model, some, times, signal)));
  });
  let done = 0;
  for await (const [block, tables] of results) {
    block.forEach((row, i) => {
      const [own, observed, others] = tables.map((table) =>
        table.subarray(i * times.length, (i + 1) * times.length),
      );
      const survival = others ? own.map((value, j) => value * others[j]) : own;
      visit(row, {
        survival,
        censoring: observed,
        competing: others && competingChances((j) => own[j], others),
      });
    });
    onProgress?.({ stage: "calibrating", done: ++done, total: blocks.length });
  }
}

/**
 * Gives curves for a case that has lasted some steps and is still observed, on the same grid, so that all that holds
 * for a new case holds for it. Each result overwrites the last.
 */
export function conditioner(steps: number): (curves: RowCurves, lasted: number) => RowCurves {
  const [survival, censoring, competing] = [0, 1, 2].map(() => new Float64Array(steps));
  return (curves, lasted) => {
    if (lasted === 0) return curves;
    const [left, observed] = [curves.survival[lasted - 1], curves.censoring[lasted - 1]];
    const scale = left > 1e-300 ? 1 / left : 0;
    survival.fill(1, 0, lasted);
    censoring.fill(1, 0, lasted);
    for (let j = lasted; j < steps; j++) {
      survival[j] = curves.survival[j] * scale;
      censoring[j] = curves.censoring[j] / observed;
    }
    if (!curves.competing) return { survival, censoring, observed };
    competing.fill(0, 0, lasted);
    for (let j = lasted; j < steps; j++)
      competing[j] = (curves.competing[j] - curves.competing[lasted - 1]) * scale;
    return { survival, censoring, competing, observed };
  };
}
