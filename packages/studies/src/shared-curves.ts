import type { GridCurves } from "@tcsurv/calibration/internal";
import { type Executor, featureMatrix, type Model, type SurvivalData } from "@tcsurv/core";
import { lookupModel, withPlaces } from "@tcsurv/core/support";

const noRows: SurvivalData = {
  features: featureMatrix([]),
  time: new Float64Array(0),
  event: new Uint8Array(0),
  weights: new Float64Array(0),
};

/** Computes the rows' curves once, for all methods to share. The returned models are for the returned rows. */
export async function shareCurves(
  { survival, censoring, times }: GridCurves,
  wanted: readonly (SurvivalData | undefined)[],
  executor: Executor,
  signal: AbortSignal | undefined,
): Promise<{ curves: GridCurves; parts: SurvivalData[] }> {
  const parts = wanted.map((part) => part ?? noRows);
  const placesEach = Math.max(...parts.map(({ time }) => time.length));
  const tabulated = async (model: Model): Promise<Model> => {
    const tables = await Promise.all(
      parts.map(({ features }) => executor.survival(model, features, times, signal)),
    );
    return lookupModel(times, (place) =>
      tables[Math.floor(place / placesEach)].subarray((place % placesEach) * times.length),
    );
  };
  return {
    curves: { survival: await tabulated(survival), censoring: await tabulated(censoring), times },
    parts: parts.map((part, p) => withPlaces(part, p * placesEach)),
  };
}
