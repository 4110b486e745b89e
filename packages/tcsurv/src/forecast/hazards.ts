import type { GridCurves } from "@tcsurv/calibration/internal";
import type { Features } from "@tcsurv/core";
import { sliceFeatures } from "@tcsurv/core/data";
import { countAtMost, sum } from "@tcsurv/core/numerics";
import { curvesOf, withEntryFeature } from "@tcsurv/core/support";
import type { ObservedOverExpected } from "../state/observed-over-expected.ts";
import { cumulativeOf, hazardReader, seasonMetReader } from "./hazard-readers.ts";
import { referenceHazards } from "./power-law.ts";

/** One case's chance of the event within each period. The arrays are overwritten for each case. */
export interface CaseOutlook {
  readonly chances: Float64Array;
  /** By period and band of age: how much that chance gains with the logarithm of the band's hazard. */
  readonly slopes: Float64Array;
  /** By period: the part of the chance that lies beyond the last band, and how much it gains with a standard error of the shape there. */
  readonly carried: Float64Array;
  readonly shapeSlopes: Float64Array;
  /** By period: the hazard that it has gathered, and its chance of no event of any kind. */
  readonly hazards: Float64Array;
  readonly eventFree: Float64Array;
}

/** An age is on the curves' clock, and is negative until an event could have been found. */
export interface AgedCases {
  readonly features: Features;
  readonly ages: Float64Array;
  /** How old each was when its curves' clock read 0. */
  readonly entries?: Float64Array;
  /** How much longer each can run at the most. */
  readonly limits?: Float64Array;
  readonly season?: {
    readonly year: number;
    /** The mean factor by which it moves a case's hazard, between two times from now. */
    factor(row: number, from: number, to: number): number;
  };
}

const ownTimesInBlock = 512;
/** What a season adds beyond this factor is a spike. */
const wave = 2;

/** `periods` rise. Beyond the last band the curves rest on too few rows, so their hazard is carried on by its `tail`. */
export function forEachCaseChances(
  curves: GridCurves,
  observedOverExpected: ObservedOverExpected,
  { features, ages, entries, limits, season }: AgedCases,
  periods: Float64Array,
  onRow: (row: number, outlook: CaseOutlook) => void,
): void {
  const { bands, competing = {} } = observedOverExpected;
  const ends = Float64Array.from(bands, ({ end }) => end);
  const last = ends.length - 1;
  const points = Float64Array.of(0, ...periods);
  const pointsOf = (row: number): Float64Array =>
    limits ? points.map((point) => Math.min(point, limits[row])) : points;
  // The curves of both events end at the same oldest age.
  const oldest = (observedOverExpected.oldAge ?? competing.oldAge)?.from ?? Infinity;
  const knownPointsOf = (row: number): Float64Array =>
    pointsOf(row).map((point) => Math.min(point, Math.max(0, oldest - (entries?.[row] ?? 0) - ages[row])));
  const metBetween = seasonMetReader(observedOverExpected, ends);
  const outlook = {
    chances: periods.slice(),
    carried: periods.slice(),
    shapeSlopes: periods.slice(),
    hazards: periods.slice(),
    eventFree: periods.slice(),
    slopes: new Float64Array(periods.length * ends.length),
  };
  const ratios = Float64Array.from(bands, ({ ratio }) => ratio);
  const blockRows = Math.max(8, Math.floor(ownTimesInBlock / points.length));
  const gathered = ends.slice();
  const own = ends.slice();
  for (let start = 0; start < features.rows; start += blockRows) {
    const block = sliceFeatures(features, start, blockRows);
    const inputs = entries ? withEntryFeature(block, entries.subarray(start, start + block.rows)) : block;
    const ownTimes = points.length + (season ? 2 : 0);
    const times = new Float64Array(ends.length + block.rows * ownTimes);
    times.set(ends);
    for (let row = start, at = ends.length; at < times.length; row++) {
      for (const point of knownPointsOf(row))
        times[at++] = Math.max(0, Math.min(ends[last], ages[row] + point));
      if (!season) continue;
      const yearEnd = Math.min(ends[last], Math.max(season.year, ages[row] + season.year / 4));
      times[at++] = Math.max(0, yearEnd - season.year);
      times[at++] = yearEnd;
    }
    const event = curvesOf(curves.survival, inputs, times);
    const others = curves.competing && curvesOf(curves.competing.curve, inputs, times);
    const risks =
      observedOverExpected.oldAge && referenceHazards(curves.survival, block, observedOverExpected.oldAge);
    const competingRisks =
      curves.competing &&
      competing.oldAge &&
      referenceHazards(curves.competing.curve, block, competing.oldAge);
    for (let i = 0; i < block.rows; i++) {
      const row = start + i;
      const ahead = pointsOf(row);
      const place = {
        ends,
        first: ends.length + i * ownTimes,
        age: ages[row],
        entry: entries?.[row] ?? 0,
        ahead,
        known: knownPointsOf(row),
      };
      const curve = event(i);
      const ofEvent = hazardReader(curve, place, observedOverExpected, risks?.[i], ratios);
      const ofOthers = others && hazardReader(others(i), place, competing, competingRisks?.[i]);
      let running = 1;
      let chance = 0;
      let carried = 0;
      let byShape = 0;
      gathered.fill(0);
      for (let h = 0; h < periods.length; h++) {
        ofOthers?.(h, own);
        const competingHazard = ofOthers ? sum(own) : 0;
        const { beyond: plainBeyond, shapeSlope: plainSlope } = ofEvent(h, own);
        const met = season ? metBetween(ages[row] + ahead[h], ages[row] + ahead[h + 1]) : 1;
        const beyond = plainBeyond / met;
        const shapeSlope = plainSlope / met;
        for (let band = 0; band <= last; band++) own[band] /= met;
        const factor = season?.factor(row, ahead[h], ahead[h + 1]) ?? 1;
        const smooth = Math.min(wave, factor);
        if (factor > wave) {
          // Over a few days a curve's steps are mostly noise, so a spike multiplies its mean hazard over a year of age.
          const from = place.first + points.length;
          const rate =
            (cumulativeOf(curve, from + 1) - cumulativeOf(curve, from)) /
            (times[from + 1] - times[from]) /
            metBetween(times[from], times[from + 1]);
          own[Math.min(last, countAtMost(ends, ages[row]))] +=
            (factor / wave - 1) * rate * (ahead[h + 1] - ahead[h]);
        }
        const hazard = smooth * sum(own);
        const steps =
          others && beyond === 0
            ? countAtMost(curves.times, ages[row] + ahead[h + 1]) -
              countAtMost(curves.times, ages[row] + ahead[h])
            : 0;
        const gain = hazard > 0 ? running * chanceOfFirst(hazard, competingHazard, steps) : 0;
        const perHazard = hazard > 0 ? (smooth * gain) / hazard : 0;
        running *= Math.exp(-hazard - competingHazard);
        outlook.hazards[h] = (outlook.hazards[h - 1] ?? 0) + hazard;
        outlook.eventFree[h] = running;
        outlook.chances[h] = chance += gain;
        outlook.carried[h] = carried += perHazard * beyond;
        byShape += perHazard * shapeSlope;
        for (let band = 0; band <= last; band++) gathered[band] += perHazard * own[band];
        // Exact without competing events: (1 − p) Λ, shared among the bands.
        const damping = chance > 0 && chance < 1 ? (-(1 - chance) * Math.log1p(-chance)) / chance : 0;
        outlook.shapeSlopes[h] = damping * byShape;
        for (let band = 0; band <= last; band++)
          outlook.slopes[h * ends.length + band] = damping * gathered[band];
      }
      onRow(row, outlook);
    }
  }
}

/** Within one short stretch the two hazards are taken to be proportional. At each of its `steps`, if it has any, the event comes first. */
function chanceOfFirst(hazard: number, competingHazard: number, steps: number): number {
  const share =
    steps > 0
      ? Math.expm1(-hazard / steps) / Math.expm1((-hazard - competingHazard) / steps)
      : hazard / (hazard + competingHazard);
  return share * -Math.expm1(-hazard - competingHazard);
}
