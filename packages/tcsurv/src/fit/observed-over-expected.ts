import type { Features, Model } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { dot, gather, sum } from "@tcsurv/core/numerics";
import { type CaseData, greatest, once } from "@tcsurv/core/support";
import { type Dataset, placeInYear } from "@tcsurv/dataset/internal";
import { clusterProducts } from "@tcsurv/describe/internal";
import type { Extrapolation, ObservedOverExpected, Tail } from "../state/observed-over-expected.ts";
import type { PredictingState } from "../state/state.ts";
import type { CalibrationRows } from "./calibration-rows.ts";
import type { CalendarFindings } from "./drift.ts";
import type { ExpectedEvents } from "./expected-events.ts";
import { oldAgeOf } from "./old-age.ts";
import { seasonMet } from "./season-met.ts";
import { tailOf } from "./tail.ts";

/** `cases` have their features. Only a forecast or a saved file needs the result, so it is worked out when asked for. */
export function observedOverExpectedOf(
  { data, byAge, competingByAge, cases: calibrationCases }: CalibrationRows,
  { curves }: PredictingState,
  { origins, cases: { rows }, blueprint }: Dataset,
  cases: CaseData,
  { season, betweenPeriods }: Pick<CalendarFindings, "season" | "betweenPeriods">,
): () => ObservedOverExpected {
  const entries = cases.entry && gather(cases.entry, calibrationCases);
  const places =
    origins &&
    season &&
    Float64Array.from(calibrationCases, (one, i) =>
      placeInYear(origins[rows[one]] + (entries?.[i] ?? 0), blueprint.unit),
    );
  const met = places && seasonMet(season, data, places, greatest(byAge.ends));
  const features = entries && selectFeatureRows(cases.features, calibrationCases);
  // Bound and not enclosed, which would keep the whole data set alive.
  return once(
    fromRows.bind(null, curves, { data, byAge, competingByAge, entries, features, met, betweenPeriods }),
  );
}

interface RowsRead
  extends Pick<CalibrationRows, "data" | "byAge" | "competingByAge">,
    Pick<CalendarFindings, "betweenPeriods"> {
  /** With delayed entry: the rows' entries and features. */
  readonly entries?: Float64Array;
  readonly features?: Features;
  /** The season that each age met. */
  readonly met?: ObservedOverExpected["seasonMet"];
}

function fromRows(
  curves: PredictingState["curves"],
  { data, byAge, competingByAge, entries, features, met, betweenPeriods }: RowsRead,
): ObservedOverExpected {
  const bands = byAge.totals().map(({ seen, expected, variance }, band) => {
    // Half an event more keeps a band with none finite.
    const half = expected > 0 ? Math.min(expected, variance / expected || 1) / 2 : 0.5;
    return {
      end: byAge.ends[band],
      ratio: (seen + half) / (expected + half),
      variance: Math.min(1, Math.max(variance, 2 * half * seen) / seen ** 2 || 1),
    };
  });
  const extrapolationOf = (
    curve: Model,
    event: Uint8Array,
    expectedEvents: ExpectedEvents,
  ): Extrapolation => {
    const own = { ...data, event };
    const tail = tailOf(own, entries, expectedEvents);
    const oldAge = entries && features && oldAgeOf(curve, own, entries, features);
    return { ...(tail && { tail }), ...(oldAge && { oldAge }) };
  };
  const { tail, oldAge } = extrapolationOf(curves.survival, data.event, byAge);
  return {
    bands,
    ...(tail && !(met && isSeasonal(tail, met, byAge.ends)) && { tail }),
    ...(oldAge && { oldAge }),
    ...(curves.competing &&
      data.competed &&
      competingByAge && {
        competing: extrapolationOf(curves.competing.curve, data.competed, competingByAge),
      }),
    ...(met && { seasonMet: met }),
    betweenClusters: sharedVariance(data, byAge),
    betweenPeriods,
  };
}

/** Whether the season that the oldest ages met would pass for a slope. */
function isSeasonal({ band }: Tail, met: readonly number[], ends: Float64Array): boolean {
  const later = met.slice(Math.floor((met.length * ends[band - 1]) / greatest(ends)));
  const half = Math.ceil(later.length / 2);
  return Math.abs(Math.log(sum(later.slice(-half)) / sum(later.slice(0, half)))) > 0.15;
}

/** From the products of residuals within clusters, which have mean 0 if rows share nothing. */
function sharedVariance(data: CaseData, expectedEvents: ExpectedEvents): number {
  if (!data.clusters) return 0;
  const expected = data.weights.map((weight, row) => weight * expectedEvents.expectedOf(row));
  const residuals = expected.map((some, row) => data.weights[row] * data.event[row] - some);
  const [shared, possible] = [residuals, expected].map(
    (values) => clusterProducts(data, [values])[0] - dot(values, values),
  );
  return possible > 1e-9 ? Math.max(0, shared / possible) : 0;
}
