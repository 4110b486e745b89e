import { countAtMost, gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, greatest, mean } from "@tcsurv/core/support";
import { powerGain } from "../forecast/power-law.ts";
import type { Experience } from "../state/state.ts";
import type { Exposure } from "./exposure.ts";

/** With few events the shape stays near 1: the hazard is unlikely to change by much more than e to this power across the bands. */
const usualChange = 4;
const fewestEvents = 8;

/**
 * The Weibull shape of the hazard in the later bands of age, on top of each row's own held-out hazard there. It takes the
 * most bands whose shape agrees with that of the latest ones. `data` counts from the `entries`.
 */
export function tailOf(
  data: CaseData,
  entries: Float64Array | undefined,
  byAge: Exposure,
): Experience["tail"] {
  const fits = Array.from(range(byAge.ends.length - 1), (before) => {
    const weibull = shapeFrom(before + 1, 0, data, entries, byAge);
    // Where some never end, a falling hazard dies away faster than any power. Far from its origin, a power is an exponential.
    const fading =
      weibull && weibull.shape < 1 && shapeFrom(before + 1, 10 * greatest(byAge.ends), data, entries, byAge);
    return { weibull, best: fading && fading.fit > weibull.fit - 0.5 ? fading : weibull };
  });
  const known = fits.flatMap(({ weibull }) => weibull ?? []);
  const widest = known.find((wide, k) =>
    known
      .slice(k + 1)
      .every((late) => (late.shape - wide.shape) ** 2 < 5 * Math.max(0, late.variance - wide.variance)),
  );
  const best = widest && fits[widest.band - 1].best;
  return best && { band: best.band, shape: best.shape, variance: best.variance, offset: best.offset };
}

function shapeFrom(
  band: number,
  offset: number,
  data: CaseData,
  entries: Float64Array | undefined,
  byAge: Exposure,
): (NonNullable<Experience["tail"]> & { readonly fit: number }) | undefined {
  const start = byAge.ends[band - 1];
  const end = byAge.ends[byAge.ends.length - 1];
  const rows = range(data.time.length).filter(
    (row) => data.time[row] > start && byAge.wholeFrom(row, band) > 0,
  );
  const events = rows.filter((row) => data.event[row] && data.time[row] <= end);
  const weights = Float64Array.from(events, (row) => data.weights[row]);
  const seen = sum(weights);
  const worth = seen ** 2 / sum(weights.map((weight, i) => weight ** 2 / (data.counts?.[events[i]] ?? 1)));
  if (!(start > 0 && worth >= fewestEvents)) return undefined;

  const ages = Float64Array.from(events, (row) => data.time[row]).sort();
  // Events that share a time fell anywhere in the step before it.
  const stepStarts = new Map(
    Array.from(events, (row) => {
      const justBefore = data.time[row] * (1 - 1e-6);
      const first = countAtMost(ages, justBefore);
      return [row, ages[first + 1] === data.time[row] ? (ages[first - 1] ?? start) : justBefore];
    }),
  );
  const meanEntry = offset + (entries ? mean(gather(entries, rows)) : 0);
  const usualVariance = (usualChange / Math.log((meanEntry + end) / (meanEntry + start))) ** 2;
  const exitOf = (row: number): number => Math.min(end, data.time[row]);
  const logLikelihood = (shape: number): number => {
    let logDensities = 0;
    let expected = 0;
    for (const row of rows) {
      const entry = offset + (entries?.[row] ?? 0);
      const whole = powerGain(shape, entry + start, entry + end, entry + end);
      const exit = entry + exitOf(row);
      expected +=
        (data.weights[row] *
          byAge.wholeFrom(row, band) *
          powerGain(shape, entry + start, exit, entry + end)) /
        whole;
      const from = stepStarts.get(row);
      if (from !== undefined)
        logDensities +=
          data.weights[row] * Math.log(powerGain(shape, entry + from, exit, entry + end) / whole);
    }
    const prior = (shape - 1) ** 2 / usualVariance / 2;
    return (worth * (logDensities - seen * Math.log(expected))) / seen - prior;
  };
  const scale = Math.sqrt(usualVariance) / usualChange;
  let shape = 1;
  let variance = usualVariance;
  for (let step = Infinity, tries = 0; Math.abs(step) > 1e-3 * scale && tries < 30; tries++) {
    const [below, at, above] = [-0.01, 0, 0.01].map((shift) => logLikelihood(shape + shift * scale));
    variance = 1 / Math.max(1 / usualVariance, (2 * at - below - above) / (0.01 * scale) ** 2);
    step = Math.max(-scale, Math.min(scale, (variance * (above - below)) / (0.02 * scale)));
    shape += step;
  }
  return Number.isFinite(shape + variance)
    ? { band, shape, variance, offset, fit: logLikelihood(shape) }
    : undefined;
}
