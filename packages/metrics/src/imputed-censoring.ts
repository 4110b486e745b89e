import type { SurvivalData } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
import { countBelow, createRandom } from "@tcsurv/core/numerics";
import { type CaseData, firstAtOrBelow } from "@tcsurv/core/support";

/** For each row that `ended`, a draw of C given C ≥ Y; infinite where G, read at `times`, never falls far enough. */
export function imputeCensoringTimes(
  { time }: SurvivalData,
  ended: Uint8Array,
  censoring: Curves,
  times: Float64Array,
  seed: number,
): Float64Array {
  const random = createRandom(seed);
  return time.map((y, row) => {
    if (!ended[row]) return y;
    const curve = censoring(row);
    const stepsBefore = countBelow(times, y);
    const level = random.uniform() * (stepsBefore > 0 ? curve(stepsBefore - 1) : 1);
    return Math.max(y, times[firstAtOrBelow(curve, times.length, level)] ?? Infinity);
  });
}

/**
 * A case that a competing event has ended never has the event. Censored when it would have been (Ruan and Gray), it
 * is an ordinary row of the subdistribution, whose curve is 1 − incidence, and every score applies.
 */
export function withoutCompeting<Data extends CaseData>(
  data: Data,
  censoring: Curves,
  times: Float64Array,
  seed: number,
): Data {
  if (!data.competed) return data;
  const last = data.time.reduce((most, y) => Math.max(most, y), 0);
  const time = imputeCensoringTimes(data, data.competed, censoring, times, seed).map((c) =>
    Math.min(c, last),
  );
  return { ...data, time, competed: undefined, censoringTime: undefined };
}
