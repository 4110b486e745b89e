import type { GridCurves } from "@tcsurv/calibration/internal";
import { type Executor, type Features, featureMatrix, type Model, type SurvivalData } from "@tcsurv/core";
import { type Curves, tabulate } from "@tcsurv/core/contracts";

const noRows: SurvivalData = {
  features: featureMatrix([]),
  time: new Float64Array(0),
  event: new Uint8Array(0),
  weights: new Float64Array(0),
};

/**
 * Computes the rows' curves once, for all methods to share. In the returned rows the only feature is a
 * place in the table, and the returned models look it up. They can be read on their own grid only.
 */
export async function shareCurves(
  { survival, censoring, times }: GridCurves,
  wanted: readonly (SurvivalData | undefined)[],
  executor: Executor,
  signal: AbortSignal | undefined,
): Promise<{ curves: GridCurves; parts: SurvivalData[] }> {
  const parts = wanted.map((part) => part ?? noRows);
  const tabulated = async (model: Model): Promise<Model> => {
    const tables = await Promise.all(
      parts.map(({ features }) => executor.survival(model, features, times, signal)),
    );
    const curves =
      ({ values }: Features): Curves =>
      (row) => {
        const table = tables[values[row] % parts.length];
        const offset = Math.floor(values[row] / parts.length) * times.length;
        return (j) => table[offset + j];
      };
    return { curves, survival: (features) => tabulate(curves(features), features.rows, times.length) };
  };
  return {
    curves: { survival: await tabulated(survival), censoring: await tabulated(censoring), times },
    parts: parts.map((part, p) => {
      const values = part.time.map((_, row) => row * parts.length + p);
      return { ...part, features: { values, rows: values.length, columns: 1, names: ["place"] } };
    }),
  };
}
