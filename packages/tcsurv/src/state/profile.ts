import type { Features } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { evenSample, quantile } from "@tcsurv/core/support";
import type { ModelState } from "./state.ts";

const mostRows = 20_000;
const quantiles = 19;

export function sortedColumn({ values, rows, columns }: Features, j: number): Float64Array {
  return Float64Array.from(evenSample(rows, mostRows), (row) => values[row * columns + j]).sort();
}

export function profileFeatures(features: Features): ModelState["profile"] {
  return features.names.map((_, j) => {
    const sorted = sortedColumn(features, j);
    return Array.from(range(quantiles), (k) => quantile(sorted, (k + 1) / (quantiles + 1)));
  });
}
