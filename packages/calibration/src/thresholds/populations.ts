import type { Curves } from "@tcsurv/core/contracts";
import { gather, range } from "@tcsurv/core/numerics";
import { type CaseData, type Subsample, subsample } from "@tcsurv/core/support";
import { designOf, type SamplingDesign } from "../variance/design.ts";

/** The rows that stand for some cases. */
export interface Population {
  /** In the order of `rowsByCluster`. */
  readonly rows: Int32Array;
  /** For those rows, by their place among them. */
  readonly design: SamplingDesign;
}

export function populationOf(
  { weights, clusters, counts }: CaseData,
  rows: Int32Array,
  ownWeights: Float64Array = gather(weights, rows),
): Population {
  const sampling = {
    weights: ownWeights,
    clusters: clusters && gather(clusters, rows),
    counts: counts && gather(counts, rows),
  };
  return { rows, design: designOf(sampling, range(rows.length)) };
}

/** The rows that are still observed at a landmark, and G there for each. */
export interface RiskSet extends Subsample {
  readonly censoring: Float64Array;
}

/** At each of the rising `landmarks`, with at most about `most` rows. `censoringOf` gives some rows' G at those times. */
export function riskSetsAt(
  data: CaseData,
  members: Int32Array,
  landmarks: Float64Array,
  censoringOf: (rows: Int32Array) => Curves,
  most: number,
): RiskSet[] {
  const sets = Array.from(landmarks, (landmark) => {
    const atRisk = members.filter((row) => data.time[row] > landmark);
    // A sample of the lots would be worth only that many cases.
    const sample = subsample(data, atRisk, data.counts ? Infinity : most, "landmarks");
    return { ...sample, censoring: new Float64Array(sample.rows.length) };
  });
  const sampled = new Set(sets.flatMap(({ rows }) => [...rows]));
  const rows = members.filter((row) => sampled.has(row));
  const curves = censoringOf(rows);
  const places = sets.map(() => 0);
  rows.forEach((row, i) => {
    const curve = curves(i);
    for (const [k, set] of sets.entries())
      if (set.rows[places[k]] === row) set.censoring[places[k]++] = curve(k);
  });
  return sets;
}

/** Weighted by 1 / G (IPCW), a risk set stands for all the cases that reach its landmark with G above the floor. */
export function survivorsOf(data: CaseData, { rows, weights, censoring }: RiskSet, floor = 0): Population {
  const kept = range(rows.length).filter((i) => censoring[i] > floor);
  return populationOf(
    data,
    gather(rows, kept),
    Float64Array.from(kept, (i) => weights[i] / censoring[i]),
  );
}
