import { type Choice, noEnd, readersOf } from "@tcsurv/calibration/internal";
import { selectFeatureRows } from "@tcsurv/core/data";
import { countAtMost, countBelow, gather, groupRows, order, range, sum } from "@tcsurv/core/numerics";
import { evenSample, quantile } from "@tcsurv/core/support";
import type { RemainingLife } from "@tcsurv/report";
import type { Rule } from "../model/rule.ts";
import type { FittedCurves } from "../model/state.ts";
import type { SampleBounds } from "./bounds.ts";

const mostRows = 300;
const mostPoints = 25;

/** How much longer cases are promised, at the landmarks. A row counts by its chance of reaching each. */
export function remainingAtLandmarks(
  curves: FittedCurves,
  rule: Rule,
  { data, entry }: SampleBounds,
  choices: readonly Choice[],
): RemainingLife[] {
  const { times } = curves;
  const all = Int32Array.from(new Set(choices.map(({ lasted }) => lasted))).sort();
  const steps = [...new Set([...gather(all, evenSample(all.length, mostPoints)), quantile(all, 1)])];
  const rows = evenSample(data.time.length, mostRows);
  const readers = readersOf(curves, selectFeatureRows(data.features, rows), times);
  const points = steps.map((lasted) => ({
    lasted,
    survived: times[lasted - 1] ?? 0,
    remaining: new Float64Array(rows.length),
    weights: new Float64Array(rows.length),
  }));
  rows.forEach((row, i) => {
    const reader = readers(i);
    for (const { lasted, survived, remaining, weights } of points) {
      const { lower } = rule(reader, { group: data.groups?.[row], entry: entry?.[row], lasted });
      remaining[i] = lower === noEnd ? 0 : times[lower] - survived;
      weights[i] = data.weights[row] * (lasted > 0 ? reader.running(lasted - 1) : 1);
    }
  });
  return points.map(({ survived, remaining, weights }) => ({
    survived,
    remaining: quartilesOf(remaining, weights),
  }));
}

/** For histories, whose every row is a landmark: the rows' own bounds, by how far into its history each starts. */
export function remainingAlongHistories({ data, lower, entry = lower }: SampleBounds): RemainingLife[] {
  const sorted = entry.toSorted();
  const cuts = [...new Set(Array.from(range(10), (k) => quantile(sorted, k / 10)))];
  return [...groupRows(entry.map((time) => countAtMost(cuts, time))).values()]
    .map((rows) => ({
      survived: quantile(gather(entry, rows).sort(), 0.5),
      remaining: quartilesOf(gather(lower, rows), gather(data.weights, rows)),
    }))
    .sort((a, b) => a.survived - b.survived);
}

function quartilesOf(values: Float64Array, weights: Float64Array): RemainingLife["remaining"] {
  const ranked = order(values);
  const totals = gather(weights, ranked);
  for (let i = 1; i < totals.length; i++) totals[i] += totals[i - 1];
  const at = (share: number): number => values[ranked[countBelow(totals, share * sum(weights))]];
  return [at(0.25), at(0.5), at(0.75)];
}
