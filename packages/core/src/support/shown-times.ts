import { roundedTowards } from "./wording.ts";

// Estimated times, for people to read. A time that the user gave or the file holds is shown by `rounded`.

/** A fourth would take a million events. */
const mostDigits = 3;

/** A time estimated from n events has a relative error near 1 / √n, so below 100 events its third digit is noise. */
export const digitsSupported = ({ events }: { readonly events: number }): number =>
  events < 100 ? 2 : mostDigits;

/** Ends that differ only past this are the same but for rounding error. */
const mostDigitsApart = 7;

/**
 * At least `digits`, and enough that the last is finer than a quarter of the span of these times, which for 95% limits is
 * a standard error. Ages, and times of wearing out, can differ only in their later digits.
 */
export function digitsToTellApart(times: readonly (number | null)[], digits: number = mostDigits): number {
  const known = times.filter((time) => Number.isFinite(time)) as number[];
  const latest = Math.max(...known);
  const span = latest - Math.min(...known);
  if (!(span > 0 && latest > 0)) return digits;
  const needed = 1 + magnitudeOf(latest) - magnitudeOf(span / 4);
  return needed > mostDigitsApart ? digits : Math.max(digits, needed);
}

/** Like the bounds below, it keeps its whole part. */
export const timeText = (time: number, digits: number = mostDigits): string =>
  String(roundedTowards(0, time, digits));

/**
 * Never rounded up. The digits are those of what is `remaining` of it, or the bound of an old case could fall below the
 * time that it has already survived.
 */
export function lowerBoundText(
  bound: number,
  digits: number = mostDigits,
  remaining: number = bound,
): string {
  return String(roundedTowards(-1, bound, digits + leadingDigits(bound, remaining)));
}

/** Never rounded down. */
export function upperBoundText(
  bound: number,
  digits: number = mostDigits,
  remaining: number = bound,
): string {
  return String(roundedTowards(1, bound, digits + leadingDigits(bound, remaining)));
}

/** Such as "34.6 ± 1.2" or "1829 ± 5". Both end at one decimal place, which shows one digit of the error or two. */
export function withErrorText(time: number, standardError: number): string {
  if (!(standardError > 0 && standardError < Infinity)) return `${timeText(time)} ± ${standardError}`;
  const errorStart = -magnitudeOf(standardError);
  const hasRoomForTwo = mostDigits - 1 - magnitudeOf(time) > errorStart;
  const decimals = Math.min(20, Math.max(0, hasRoomForTwo ? errorStart + 1 : errorStart));
  return `${time.toFixed(decimals)} ± ${standardError.toFixed(decimals)}`;
}

const magnitudeOf = (value: number): number => Math.floor(Math.log10(value));

/** How many more digits the whole has than its part. */
const leadingDigits = (whole: number, part: number): number =>
  part > 0 && part < whole && whole < Infinity ? magnitudeOf(whole) - magnitudeOf(part) : 0;
