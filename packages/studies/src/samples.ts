import { type Features, type SurvivalData, survivalData, TcsurvError } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { countBelow, createRandom, normalTail, type Random, range, sum } from "@tcsurv/core/numerics";
import { withUnitWeights } from "@tcsurv/core/support";
import { needsOwnPromise, type Setting } from "./setting.ts";

/** Rows as they are observed, with the times that would be hidden in real data. */
export interface Sample {
  readonly data: SurvivalData;
  /** T. */
  readonly eventTime: Float64Array;
  /** C. Without it, the DFT methods cannot be run. */
  readonly censoringTime?: Float64Array;
}

/** Real rows whose true event times are known, to resample from. */
export interface Cohort extends Sample {
  readonly name: string;
}

/** Rows from a setting, with the weights and clusters of its design. */
export function drawSample(setting: Setting, rows: number, seed: number): Required<Sample> {
  if (needsOwnPromise(setting))
    throw new TcsurvError(
      "bad-option",
      `The rows of ${setting.name} hold more than survival data can. Study it with simulate().`,
    );
  const { event, censoring, dependence = 0, sampled } = setting;
  const random = createRandom(seed);
  const features = drawFeatures(setting, rows, random);
  const clusters = setting.clusters && clusterLabels(setting.clusters.sizes, rows);
  const correlation = setting.clusters?.correlation ?? 0;
  const eventTime = new Float64Array(rows);
  const censoringTime = new Float64Array(rows);
  for (let row = 0, shared = 0; row < rows; row++) {
    if (clusters && clusters[row] !== clusters[row - 1]) shared = random.normal();
    const score = Math.sqrt(correlation) * shared + Math.sqrt(1 - correlation) * random.normal();
    const partner = dependence * score + Math.sqrt(1 - dependence ** 2) * random.normal();
    eventTime[row] = event(rowOf(features, row)).quantile(normalTail(score));
    censoringTime[row] = censoring(rowOf(features, row)).quantile(normalTail(partner));
  }
  const data = survivalData({
    features,
    time: eventTime.map((t, row) => Math.min(t, censoringTime[row])),
    event: eventTime.map((t, row) => Number(t <= censoringTime[row])),
    weights: sampled && eventTime.map((_, row) => 1 / sampled(rowOf(features, row))),
    clusters,
  });
  return { data: withUnitWeights(data), eventTime, censoringTime };
}

function drawFeatures(
  { features: columns, normal, levels, sampled }: Setting,
  rows: number,
  random: Random,
): Features {
  const uniform = (): number => (levels ? (4 * (random.below(levels) + 0.5)) / levels : 4 * random.uniform());
  const draw = normal ? random.normal : uniform;
  const names = Array.from({ length: columns }, (_, j) => `w${j + 1}`);
  const features = { rows, columns, names, values: new Float64Array(rows * columns) };
  for (let row = 0; row < rows; row++) {
    const values = rowOf(features, row);
    do values.set(values.map(draw));
    while (sampled && random.uniform() > sampled(values));
  }
  return features;
}

function clusterLabels(sizes: number | readonly number[], rows: number): Int32Array {
  if (typeof sizes === "number") return range(rows).map((row) => row / sizes);
  let total = 0;
  const ends = sizes.map((size) => {
    total += size;
    return (rows * total) / sum(sizes);
  });
  return range(rows).map((row) => countBelow(ends, row + 0.5));
}
