import type { SurvivalData } from "@tcsurv/core";
import { selectColumns, selectFeatureRows } from "@tcsurv/core/data";
import { range } from "@tcsurv/core/numerics";
import { type Distribution, distributionOf, subsample } from "@tcsurv/core/support";
import type { ModelState } from "./state.ts";

const mostRows = 20_000;
const quantiles = 19;

/** Gives the distribution of each feature. */
export function featureDistributions(
  data: Pick<SurvivalData, "features"> & Partial<SurvivalData>,
): (j: number) => Distribution {
  const { rows, weights } = subsample(data, range(data.features.rows), mostRows, "profile");
  const sample = selectFeatureRows(data.features, rows);
  return (j) => distributionOf(selectColumns(sample, [j]).values, weights);
}

export function profileFeatures(data: SurvivalData): ModelState["profile"] {
  const distributionAt = featureDistributions(data);
  return data.features.names.map((_, j) => {
    const { quantile } = distributionAt(j);
    return Array.from(range(quantiles), (k) => quantile((k + 1) / (quantiles + 1)));
  });
}
