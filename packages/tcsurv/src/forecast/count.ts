import { normalQuantile, sum } from "@tcsurv/core/numerics";
import { betaQuantile, withoutNoise } from "@tcsurv/core/support";
import type { ForecastTotal } from "@tcsurv/report";
import type { ObservedOverExpected } from "../state/observed-over-expected.ts";
import type { CaseOutlook } from "./hazards.ts";

/** The number of events among some running cases within each period, as their chances are added. */
export class EventCount {
  cases = 0;
  private weight = 0;
  private readonly expected: Float64Array;
  private readonly carried: Float64Array;
  private readonly shapeSlopes: Float64Array;
  /** The variance if the curves were right, and the same for very small chances. */
  private readonly noise: Float64Array;
  private readonly squares: Float64Array;
  private readonly slopes: Float64Array;
  /** By cluster, its slope for each period; and the sum of the squares of its cases'. */
  private readonly clusters = new Map<number, Float64Array>();
  private readonly ownSquares: Float64Array;
  private readonly observedOverExpected: ObservedOverExpected;

  constructor(periods: number, observedOverExpected: ObservedOverExpected) {
    this.expected = new Float64Array(periods);
    this.carried = new Float64Array(periods);
    this.noise = new Float64Array(periods);
    this.squares = new Float64Array(periods);
    this.ownSquares = new Float64Array(periods);
    this.shapeSlopes = new Float64Array(periods);
    this.slopes = new Float64Array(periods * observedOverExpected.bands.length);
    this.observedOverExpected = observedOverExpected;
  }

  add(
    { chances, carried, shapeSlopes, slopes }: CaseOutlook,
    weight: number,
    count: number,
    cluster?: number,
  ): void {
    const bands = slopes.length / chances.length;
    this.cases += count;
    this.weight += count * weight;
    if (cluster !== undefined && !this.clusters.has(cluster))
      this.clusters.set(
        cluster,
        chances.map(() => 0),
      );
    const shared = cluster === undefined ? undefined : this.clusters.get(cluster);
    for (let h = 0; h < chances.length; h++) {
      this.expected[h] += count * weight * chances[h];
      this.carried[h] += count * weight * carried[h];
      this.shapeSlopes[h] += count * weight * shapeSlopes[h];
      this.squares[h] += count * weight ** 2 * chances[h];
      this.noise[h] += count * weight ** 2 * chances[h] * (1 - chances[h]);
      let slope = 0;
      for (let at = h * bands; at < (h + 1) * bands; at++) {
        this.slopes[at] += count * weight * slopes[at];
        slope += weight * slopes[at];
      }
      if (!shared) continue;
      shared[h] += count * slope;
      this.ownSquares[h] += count * slope ** 2;
    }
  }

  /** All cases share the error of the curves, which is why the noise alone is too narrow. `ownVariance` is one more error, in the log hazard of these cases. */
  at(
    h: number,
    alpha: number,
    ownVariance = 0,
  ): Pick<ForecastTotal, "expected" | "lower" | "upper" | "extrapolated"> {
    const { bands, oldAge, betweenClusters, betweenPeriods } = this.observedOverExpected;
    const tail = oldAge ?? this.observedOverExpected.tail;
    const slopes = this.slopes.subarray(h * bands.length, (h + 1) * bands.length);
    const withinClusters =
      sum(Array.from(this.clusters.values(), (shared) => shared[h] ** 2)) - this.ownSquares[h];
    const known =
      this.noise[h] +
      sum(bands.map(({ variance }, band) => variance * slopes[band] ** 2)) +
      (betweenPeriods + ownVariance) * sum(slopes) ** 2 +
      betweenClusters * Math.max(0, withinClusters);
    const expected = this.expected[h];
    if (!(expected > 0)) return { expected: 0, lower: 0, upper: 0, extrapolated: 0 };
    // With weights, one event counts for about this many.
    const unit = this.squares[h] / expected;
    const [lower, upper] = [alpha / 2, 1 - alpha / 2].map((share) => {
      const beyond = this.shapeSlopes[h] ** 2 + (carriedError(tail, share) * this.carried[h]) ** 2;
      const limit = countQuantile(share, expected / unit, (known + (tail ? 0 : beyond)) / unit ** 2);
      if (!tail || !(beyond > 0)) return withoutNoise(unit * limit);
      // An error in the tail is one in the hazard's logarithm, and can be large. It joins the others a side at a time.
      const factor = Math.exp((normalQuantile(share) * Math.sqrt(beyond)) / sum(slopes) || 0);
      const moved = this.weight * (1 - Math.max(0, 1 - expected / this.weight) ** factor);
      const reach = Math.hypot(limit - expected / unit, (moved - expected) / unit);
      const joined = expected / unit + Math.sign(share - 0.5) * reach;
      return withoutNoise(
        unit *
          (share < 0.5
            ? Math.max(0, Math.min(limit, Math.round(joined)))
            : Math.max(limit, Math.round(joined))),
      );
    });
    return {
      expected,
      lower,
      upper: Math.min(upper, unit === 1 ? this.cases : Infinity),
      extrapolated: this.carried[h] / expected,
    };
  }
}

/** How far off a hazard that is carried past the data may be, for all that its estimates know. */
function carriedError(tail: { readonly shape: number } | undefined, share: number): number {
  if (!tail) return 0.25;
  // One that is falling may fall ever faster, as where some never end.
  return share < 0.5 && tail.shape < 1 ? 0.5 : 0.1;
}

/** Of the negative binomial with this mean and variance, or of the binomial if the variance is the smaller. */
export function countQuantile(share: number, mean: number, variance: number): number {
  // The two meet at Poisson's law, which a size this large stands for.
  const size = Math.min(1e6 * (1 + mean), mean ** 2 / Math.abs(variance - mean));
  const isBelow = (count: number): boolean =>
    variance > mean
      ? betaQuantile(1 - share, count + 1, size) < mean / (size + mean)
      : count < size && betaQuantile(1 - share, count + 1, size - count) < mean / size;
  const spread = Math.sqrt(variance);
  let low = Math.max(0, Math.floor(mean - 10 * spread));
  let high = Math.ceil(mean + 30 * spread + 10);
  // Counts can pass what a 32-bit search holds, and even what a double tells apart.
  while (high - low > 1e-15 * high) {
    const middle = Math.floor((low + high) / 2);
    if (isBelow(middle)) low = middle + 1;
    else high = middle;
  }
  return high;
}
