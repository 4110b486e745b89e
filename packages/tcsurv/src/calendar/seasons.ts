import type { Season } from "@tcsurv/calibration/internal";
import { range, sum } from "@tcsurv/core/numerics";
import { betaQuantile, chiSquareTail } from "@tcsurv/core/support";
import { adjusted, byTick, type LexisTable } from "./lexis.ts";

/** Which of the year's `count` slots, its days or its months, each tick falls in. */
export interface Slots {
  readonly count: number;
  readonly ofTicks: Int32Array;
}

const level = 0.005;

function totalsBy(keys: Int32Array, size: number, values: Float64Array): Float64Array {
  const totals = new Float64Array(size);
  for (let tick = 0; tick < keys.length; tick++) totals[keys[tick]] += values[tick];
  return totals;
}

const monthsOf = ({ count, ofTicks }: Slots): Int32Array =>
  ofTicks.map((slot) => Math.floor((12 * slot) / count));

/** Whether the same part of the year stands out again and again. */
export function hasSeason(table: LexisTable, slots: Slots, dispersion: number): boolean {
  const seen = byTick(table, table.seen).map((some) => some / dispersion);
  const expected = byTick(table, table.expected).map((some) => some / dispersion);
  const months = monthsOf(slots);
  const [seenInMonth, expectedInMonth] = [seen, expected].map((values) => totalsBy(months, 12, values));

  // The years are repeats of each other, so a shock that came once is noise here.
  const periods = months.slice();
  for (let tick = 1; tick < periods.length; tick++)
    periods[tick] = periods[tick - 1] + Number(months[tick] !== months[tick - 1]);
  const [seenInPeriod, expectedInPeriod] = [seen, expected].map((values) =>
    totalsBy(periods, periods[periods.length - 1] + 1, values),
  );
  const freedom = expectedInPeriod.filter((some) => some >= 0.5).length - 12;
  if (freedom < 8) return false;
  const between = devianceOf(seenInMonth, expectedInMonth);
  const within = devianceOf(
    seenInPeriod,
    expectedInPeriod.map((some, k) => (some * seenInMonth[k % 12]) / expectedInMonth[k % 12] || 0),
  );
  const isWave =
    chiSquareTail(between, 11) < level &&
    (chiSquareTail(within, freedom) > 0.05 ||
      between / (between + within) > betaQuantile(1 - level, 11 / 2, freedom / 2));
  return isWave || (slots.count > 12 && hasSpike(seen, expected, slots));
}

const devianceOf = (seen: Float64Array, expected: Float64Array): number =>
  Math.max(
    0,
    2 *
      sum(
        seen.map(
          (some, k) =>
            (some > 0 && expected[k] > 0 ? some * Math.log(some / expected[k]) : 0) - some + expected[k],
        ),
      ),
  );

/** Whether some day has several times its share of events, even without the year in which it had most. */
function hasSpike(seen: Float64Array, expected: Float64Array, { count, ofTicks }: Slots): boolean {
  const usual = totalsBy(ofTicks, count, expected);
  const standsOut = (events: number, due: number, chance: number): boolean =>
    events > 1 && due > 0 && events > 3 * due && 1 - chiSquareTail(2 * due, 2 * events) < chance;
  return totalsBy(ofTicks, count, seen).some((events, slot) => {
    if (!standsOut(events, usual[slot], level / count)) return false;
    const most = range(ofTicks.length)
      .filter((tick) => ofTicks[tick] === slot)
      .reduce((best, tick) => (seen[tick] > seen[best] ? tick : best));
    return standsOut(events - seen[most], usual[slot] - expected[most], 0.001);
  });
}

/** Each slot's events seen over those expected. */
export function seasonalRatios(table: LexisTable, { count, ofTicks }: Slots): Float64Array {
  const [seen, expected] = [table.seen, table.expected].map((values) =>
    totalsBy(ofTicks, count, byTick(table, values)),
  );
  const months = monthsOf({ count, ofTicks: range(count) });
  const [seenInMonth, expectedInMonth] = [seen, expected].map((values) => totalsBy(months, 12, values));
  return seen.map((some, slot) => {
    // A day on which hardly anything could happen takes after its month.
    const prior = Math.max(0, (0.05 * sum(seen)) / count - expected[slot]);
    const usual = seenInMonth[months[slot]] / expectedInMonth[months[slot]] || 0;
    return Math.max(1e-3, (some + prior * usual) / (expected[slot] + prior));
  });
}

export const inSeason = (table: LexisTable, { ofTicks }: Slots, ratios: Float64Array): LexisTable =>
  adjusted(table, (tick) => ratios[ofTicks[tick]]);

/**
 * The ratios as factors on the hazard. Those are larger where many end at once, as on a renewal day, since no case can end
 * twice. `spread` is the variance of the cases' relative hazards over their squared mean.
 */
export function seasonFrom(
  table: LexisTable,
  { count, ofTicks }: Slots,
  ratios: Float64Array,
  {
    atRisk,
    spread,
    dispersion,
  }: { readonly atRisk: Float64Array; readonly spread: number; readonly dispersion: number },
): Omit<Season, "step"> {
  const seen = totalsBy(ofTicks, count, byTick(table, table.seen));
  const cases = totalsBy(ofTicks, count, atRisk);
  // The hazard over the chance, if the relative hazards follow a gamma law.
  const excess = (chance: number): number =>
    chance > 0 ? Math.expm1(-spread * Math.log1p(-Math.min(0.9, chance))) / spread / chance : 1;
  const short = (value: number): number => Number(value.toPrecision(4));
  return {
    factors: Array.from(ratios, (ratio, slot) =>
      short((ratio * excess(seen[slot] / cases[slot])) / excess(seen[slot] / cases[slot] / ratio)),
    ),
    events: Array.from(seen, (some) => short(some / dispersion)),
  };
}
