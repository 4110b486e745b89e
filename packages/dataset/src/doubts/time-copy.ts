import { gather } from "@tcsurv/core/numerics";
import { quantile, rounded } from "@tcsurv/core/support";
import { rankCorrelation } from "../outcome/doubts/ranks.ts";
import { byOutcome, fewestRows, type Observed, type Suspect } from "./suspect.ts";

/** How a column repeats the time, in its unit or another, if it does. */
export function timeLeak({ amounts }: Suspect, sample: Observed): string | undefined {
  if (!amounts) return undefined;
  const { time } = sample;
  const [censored, events] = byOutcome(sample, amounts);
  if (sample.ends && isMultipleOf(amounts, sample.ends))
    return "is the end of its own row, which is not known at its start";
  for (const [rows, which] of [
    [events, "event"],
    [censored, "censored row"],
  ] as const) {
    const factor = factorOf(gather(amounts, rows), gather(time, rows));
    if (factor)
      return `equals ${factor === 1 ? "" : `${rounded(factor)} times `}the time of nearly every ${which}`;
  }
  const correlation = rankCorrelation(gather(amounts, events), gather(time, events));
  // Few rows line up by chance, above all among many columns.
  const isClose = Math.abs(correlation) > (events.length < 2 * fewestRows ? 0.995 : 0.97);
  if (events.length >= fewestRows && isClose) return "puts the events almost exactly in order of time";
  return sample.ends ? undefined : withinTime(amounts, sample);
}

/** Exactly, since the number of a visit follows the end of its row closely too. */
function isMultipleOf(values: Float64Array, ends: Float64Array): boolean {
  const ratios = values.map((value, row) => value / ends[row]);
  const usual = quantile(ratios.toSorted(), 0.5);
  return (
    usual > 0 &&
    new Set(ends).size > 2 &&
    ratios.filter((ratio) => Math.abs(ratio / usual - 1) < 1e-3).length > 0.95 * ratios.length
  );
}

/** How many of a column's unit may make one of the time's. */
const unitRatios = [1, 7, 12, 30.44, 365.25, 1 / 7, 1 / 12, 1 / 30.44, 1 / 365.25];

/** Another endpoint's time, or a part of this one. Each row's value is compared with its own time, and with other rows'. */
function withinTime(amounts: Float64Array, { time, event, apart }: Observed): string | undefined {
  const rows = apart.filter((row) => amounts[row] > 0);
  if (rows.length < 3 * fewestRows) return undefined;
  const count = (
    among: Int32Array,
    holds: (value: number, time: number) => boolean,
  ): [own: number, byChance: number] => {
    let [own, others] = [0, 0];
    for (let i = 0; i < among.length; i++) {
      own += Number(holds(amounts[among[i]], time[among[i]]));
      for (let k = 1; k <= 4; k++)
        others += Number(
          holds(amounts[among[i]], time[among[(i + Math.floor((k * among.length) / 5)) % among.length]]),
        );
    }
    return [own, others / 4];
  };
  const [equal, equalByChance] = count(rows, (value, own) => value === own);
  // An honest forecast in the time's own unit is nearly as often one out.
  const [oneOut] = count(rows, (value, own) => Math.abs(value - own) === 1);
  if (equal >= Math.max(fewestRows, 0.1 * rows.length, 4 * equalByChance, 1.5 * oneOut))
    return "often equals the time";
  // An honest predictor may keep below the time of events, but cannot know when a row will be censored.
  const censored = rows.filter((row) => !event[row]);
  const isWithin = (ratio: number): boolean => {
    const isAbove = (value: number, own: number): boolean => value > ratio * own * (ratio === 1 ? 1 : 1.02);
    const [above, byChance] = count(rows, isAbove);
    if (above > 0.02 * byChance || byChance < Math.max(2 * fewestRows, 0.04 * rows.length)) return false;
    if (count(censored, isAbove)[1] >= (ratio === 1 ? 1 : 2) * fewestRows) return true;
    // Where all are censored together, a part still shows by filling up to all of the time, long or short.
    const events = rows.filter((row) => event[row]);
    const shares = Float64Array.from(events, (row) => amounts[row] / time[row]);
    return (
      ratio === 1 &&
      events.length >= 3 * fewestRows &&
      quantile(shares.toSorted(), 0.9) > 0.7 &&
      Math.abs(rankCorrelation(shares, gather(time, events))) < 0.25
    );
  };
  const ratio = unitRatios.find(isWithin);
  return ratio ? `is never above ${ratio === 1 ? "" : `${rounded(ratio)} times `}the time` : undefined;
}

/** The factor that turns nearly all the times into the values, up to the rounding of either. */
function factorOf(values: Float64Array, times: Float64Array): number | undefined {
  const isCommon = (isSame: (value: number, time: number) => boolean): boolean =>
    values.filter((value, i) => isSame(value, times[i])).length >= Math.max(fewestRows, 0.95 * values.length);
  if (!times.some((time) => time > 1 || !Number.isInteger(time))) return undefined;
  const variety = Math.min(new Set(values).size, new Set(times).size);
  if (variety > 1 && isCommon((value, time) => Math.abs(value - time) <= 1e-6 * time)) return 1;

  const typical = quantile(times.toSorted(), 0.5);
  const factor = quantile(
    values
      .map((value, i) => value / times[i])
      .filter((_, i) => times[i] >= typical)
      .sort(),
    0.5,
  );
  const stepOf = (some: Float64Array): number => Number(some.every(Number.isInteger));
  const rounding = stepOf(values) + stepOf(times) * factor;
  const isScaled =
    factor > 0 &&
    variety >= 5 &&
    isCommon((value, time) => Math.abs(value - factor * time) <= rounding + 0.03 * value);
  return isScaled && rankCorrelation(values, times) > 0.9 ? factor : undefined;
}
