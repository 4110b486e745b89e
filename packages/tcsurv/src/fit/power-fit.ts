import { countAtMost, range, sum } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";

/** A hazard that is a power of age, between two times of some rows. */
export interface PowerLaw {
  readonly start: number;
  readonly end: number;
  /** The logarithm of the ratio of the ages at those two times. */
  readonly reach: number;
  /** Each row's entry, if that can come after the start. */
  readonly entries?: Float64Array;
  /** A row's hazard between two times, up to a constant. */
  hazardOf(shape: number, row: number, from: number, to: number): number;
}

export interface PowerFit {
  readonly shape: number;
  readonly variance: number;
  /** The constant, and the log-likelihood. */
  readonly rate: number;
  readonly fit: number;
}

/** With few events the shape stays near 1: the hazard is unlikely to change by much more than e to this power between the times. */
const usualChange = 4;
const fewestEvents = 8;

export function powerFit(
  data: CaseData,
  { start, end, reach, entries, hazardOf }: PowerLaw,
): PowerFit | undefined {
  const startOf = (row: number): number => Math.max(start, entries?.[row] ?? 0);
  const exitOf = (row: number): number => Math.min(end, data.time[row]);
  if (!(start > 0)) return undefined;
  const rows = range(data.time.length).filter(
    (row) => exitOf(row) > startOf(row) && hazardOf(1, row, start, end) > 0,
  );
  const events = rows.filter((row) => data.event[row] && data.time[row] <= end);
  const seen = sum(Array.from(events, (row) => data.weights[row]));
  const distinct = [...distinctExits(data, events).values()];
  const worth = seen ** 2 / sum(distinct.map(({ weight, count }) => weight ** 2 / count));
  if (!(worth >= fewestEvents)) return undefined;

  const ages = Float64Array.from(distinct, ({ time }) => time).sort();
  // Events that share a time fell anywhere in the step before it.
  const stepStarts = Float64Array.from(events, (row) => {
    const justBefore = data.time[row] * (1 - 1e-6);
    const first = countAtMost(ages, justBefore);
    return ages[first + 1] === data.time[row] ? (ages[first - 1] ?? start) : justBefore;
  });
  const expectedAt = (shape: number): number =>
    sum(
      Float64Array.from(rows, (row) => data.weights[row] * hazardOf(shape, row, startOf(row), exitOf(row))),
    );
  const usualVariance = (usualChange / reach) ** 2;
  const logLikelihood = (shape: number): number => {
    const logDensities = sum(
      stepStarts.map(
        (from, i) => data.weights[events[i]] * Math.log(hazardOf(shape, events[i], from, exitOf(events[i]))),
      ),
    );
    const prior = (shape - 1) ** 2 / usualVariance / 2;
    return worth * (logDensities / seen - Math.log(expectedAt(shape))) - prior;
  };
  const scale = 1 / reach;
  let shape = 1;
  let variance = usualVariance;
  for (let step = Infinity, tries = 0; Math.abs(step) > 1e-3 * scale && tries < 30; tries++) {
    const [below, at, above] = [-0.01, 0, 0.01].map((shift) => logLikelihood(shape + shift * scale));
    variance = 1 / Math.max(1 / usualVariance, (2 * at - below - above) / (0.01 * scale) ** 2);
    step = Math.max(-scale, Math.min(scale, (variance * (above - below)) / (0.02 * scale)));
    shape += step;
  }
  const rate = seen / expectedAt(shape);
  return Number.isFinite(shape + variance + rate)
    ? { shape, variance, rate, fit: logLikelihood(shape) }
    : undefined;
}

/** The rows of one cluster that end together, as those of a history do, are one exit. */
export function distinctExits(
  { time, weights, counts, clusters }: CaseData,
  rows: Int32Array,
): Map<string | number, Record<"time" | "weight" | "count", number>> {
  const exits = new Map<string | number, Record<"time" | "weight" | "count", number>>();
  for (const row of rows) {
    const key = clusters ? `${clusters[row]} ${Math.fround(time[row])}` : row;
    exits.set(key, {
      time: time[row],
      weight: (exits.get(key)?.weight ?? 0) + weights[row],
      count: counts?.[row] ?? 1,
    });
  }
  return exits;
}

/** Of fits to ever fewer of the latest ages, the first whose shape agrees with all that follow. */
export const widestStableFit = <Fit extends PowerFit>(fits: readonly Fit[]): Fit | undefined =>
  fits.find((wide, k) =>
    fits
      .slice(k + 1)
      .every((late) => (late.shape - wide.shape) ** 2 < 5 * Math.max(0, late.variance - wide.variance)),
  );
