import { evenSample, gather } from "../numerics/arrays.ts";
import type { SurvivalData } from "./survival-data.ts";

/** Some rows, and the weight that each stands for. */
export interface Subsample {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
}

export function subsample(
  { weights }: Pick<SurvivalData, "weights">,
  among: Int32Array,
  most: number,
): Subsample {
  const rows = gather(among, evenSample(among.length, most));
  return { rows, weights: gather(weights, rows) };
}
