import { range } from "@tcsurv/core/numerics";
import { type CaseData, greatest, mean } from "@tcsurv/core/support";
import { powerLawIntegral } from "../forecast/power-law.ts";
import type { Tail } from "../state/observed-over-expected.ts";
import type { ExpectedEvents } from "./expected-events.ts";
import { type PowerFit, powerFit, widestStableFit } from "./power-fit.ts";

/**
 * The Weibull shape of the hazard in the later bands of age, on top of each row's own held-out hazard there. It takes the
 * most bands whose shape agrees with that of the latest ones. `data` counts from the `entries`.
 */
export function tailOf(
  data: CaseData,
  entries: Float64Array | undefined,
  byAge: ExpectedEvents,
): Tail | undefined {
  const { ends } = byAge;
  const end = ends[ends.length - 1];
  const fitFrom = (band: number, offset: number): (Tail & PowerFit) | undefined => {
    const start = ends[band - 1];
    const usualEntry = offset + (entries ? mean(entries.filter((_, row) => data.time[row] > start)) : 0);
    const fit = powerFit(data, {
      start,
      end,
      reach: Math.log((usualEntry + end) / (usualEntry + start)),
      hazardOf: (shape, row, from, to) => {
        const entry = offset + (entries?.[row] ?? 0);
        const gain = (a: number, b: number): number =>
          powerLawIntegral(shape, entry + a, entry + b, entry + end);
        return (byAge.wholeFrom(row, band) * gain(from, to)) / gain(start, end);
      },
    });
    return fit && { ...fit, band, offset };
  };
  const weibull = widestStableFit(
    [...range(ends.length - 1)].flatMap((before) => fitFrom(before + 1, 0) ?? []),
  );
  if (!weibull) return undefined;
  // Where some never end, a falling hazard dies away faster than any power. Far from its origin, a power is an exponential.
  const fading = weibull.shape < 1 && fitFrom(weibull.band, 10 * greatest(ends));
  const { band, shape, variance, offset } = fading && fading.fit > weibull.fit - 0.5 ? fading : weibull;
  return { band, shape, variance, offset };
}
