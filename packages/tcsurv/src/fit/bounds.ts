import { noEnd, readersOf } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { afterEntry, type CaseData, evenSample, percent, quantile, selectCases } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import { zeroReasons } from "../model/notes.ts";
import type { Rule } from "../model/rule.ts";
import type { FittedCurves } from "../model/state.ts";

/** The bounds of some rows as they enter, and what set each. Times count from entry. */
export interface SampleBounds {
  readonly data: CaseData;
  readonly entry?: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly limits: readonly (keyof typeof zeroReasons)[];
}

export function sampleBounds(
  curves: FittedCurves,
  rule: Rule,
  all: CaseData,
  entries: Float64Array | undefined,
  among: Int32Array,
): SampleBounds {
  const rows = gather(among, evenSample(among.length, 10_000));
  const [data, entry] = [selectCases(all, rows), entries && gather(entries, rows)];
  const readers = readersOf(curves, data.features, curves.times);
  const ends = Array.from(rows, (_, i) =>
    rule(readers(i), { group: data.groups?.[i], entry: entry?.[i], lasted: 0 }),
  );
  return {
    data,
    entry,
    lower: Float64Array.from(ends, ({ lower }) => (lower === noEnd ? 0 : curves.times[lower])),
    upper: Float64Array.from(ends, ({ upper }) => (upper === noEnd ? Infinity : curves.times[upper])),
    limits: ends.map(({ limit }) => limit),
  };
}

function percentilesOf(values: Float64Array): number[] {
  const sorted = values.toSorted();
  return values.length === 0 ? [] : Array.from(range(101), (k) => quantile(sorted, k / 100));
}

export function summariseBounds(
  { entry, lower, upper, limits }: SampleBounds,
  isInterval?: boolean,
): FitSummary["bounds"] {
  const limitedBy = { survival: 0, censoring: 0, "follow-up": 0, calibration: 0 };
  for (const limit of limits) limitedBy[limit]++;
  const widths = upper.map((end, i) => end - lower[i]).filter(Number.isFinite);
  return {
    rows: lower.length,
    percentiles: percentilesOf(entry ? lower.map((bound, i) => afterEntry(entry[i], bound)) : lower),
    limitedBy,
    ...(entry && { remaining: percentilesOf(lower) }),
    ...(isInterval && { widths: percentilesOf(widths), withoutUpper: lower.length - widths.length }),
  };
}

/** With τ = 0, calibration has already said why. */
export function zeroWarnings({ entry, lower, limits }: SampleBounds): Warning[] {
  const zeros = range(lower.length).filter(
    (i) => lower[i] === 0 && !entry?.[i] && limits[i] !== "calibration",
  );
  if (zeros.length === 0) return [];
  const message = `For ${percent(zeros.length / lower.length, 1)} of rows, ${zeroReasons[limits[zeros[0]]]}.`;
  return [{ code: "zero-bound", message }];
}
