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
  return undefined;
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

/** The factor that turns nearly all the times into the values, up to the rounding of either. */
export function factorOf(values: Float64Array, times: Float64Array): number | undefined {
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
