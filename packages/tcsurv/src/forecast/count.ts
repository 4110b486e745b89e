import { sum } from "@tcsurv/core/numerics";
import { betaQuantile, firstAtOrBelow, withoutNoise } from "@tcsurv/core/support";
import type { ForecastTotal } from "@tcsurv/report";
import type { Experience } from "../state/state.ts";
import type { CaseOutlook } from "./hazards.ts";

/** The number of events among some running cases within each horizon, as their chances are added. */
export class EventCount {
  cases = 0;
  private readonly expected: Float64Array;
  private readonly carried: Float64Array;
  /** The variance if the curves were right, and the same for very small chances. */
  private readonly noise: Float64Array;
  private readonly squares: Float64Array;
  private readonly slopes: Float64Array;
  /** By cluster, its slope for each horizon; and the sum of the squares of its cases'. */
  private readonly clusters = new Map<number, Float64Array>();
  private readonly ownSquares: Float64Array;
  private readonly experience: Experience;

  constructor(horizons: number, experience: Experience) {
    [this.expected, this.carried, this.noise, this.squares, this.ownSquares] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(horizons),
    );
    this.slopes = new Float64Array(horizons * experience.bands.length);
    this.experience = experience;
  }

  add({ chances, carried, slopes }: CaseOutlook, weight: number, count: number, cluster?: number): void {
    const bands = slopes.length / chances.length;
    this.cases += count;
    if (cluster !== undefined && !this.clusters.has(cluster))
      this.clusters.set(
        cluster,
        chances.map(() => 0),
      );
    const shared = cluster === undefined ? undefined : this.clusters.get(cluster);
    for (let h = 0; h < chances.length; h++) {
      this.expected[h] += count * weight * chances[h];
      this.carried[h] += count * weight * carried[h];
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
    const { bands, betweenClusters, betweenPeriods } = this.experience;
    const slopes = this.slopes.subarray(h * bands.length, (h + 1) * bands.length);
    const withinClusters =
      sum(Array.from(this.clusters.values(), (shared) => shared[h] ** 2)) - this.ownSquares[h];
    const variance =
      this.noise[h] +
      sum(bands.map(({ variance }, band) => variance * slopes[band] ** 2)) +
      (betweenPeriods + ownVariance) * sum(slopes) ** 2 +
      betweenClusters * Math.max(0, withinClusters) +
      carriedVariance * this.carried[h] ** 2;
    const expected = this.expected[h];
    if (!(expected > 0)) return { expected: 0, lower: 0, upper: 0, extrapolated: 0 };
    // With weights, one event counts for about this many.
    const unit = this.squares[h] / expected;
    const [lower, upper] = [alpha / 2, 1 - alpha / 2].map((share) =>
      withoutNoise(unit * countQuantile(share, expected / unit, variance / unit ** 2)),
    );
    return {
      expected,
      lower,
      upper: Math.min(upper, unit === 1 ? this.cases : Infinity),
      extrapolated: this.carried[h] / expected,
    };
  }
}

/** A hazard that is carried past the data is taken to be right to about a quarter. */
const carriedVariance = 0.25 ** 2;

/** Of the negative binomial with this mean and variance, or of the binomial if the variance is the smaller. */
export function countQuantile(share: number, mean: number, variance: number): number {
  // The two meet at Poisson's law, which a size this large stands for.
  const size = Math.min(1e6 * (1 + mean), mean ** 2 / Math.abs(variance - mean));
  const isBelow = (count: number): boolean =>
    variance > mean
      ? betaQuantile(1 - share, count + 1, size) < mean / (size + mean)
      : count < size && betaQuantile(1 - share, count + 1, size - count) < mean / size;
  const spread = Math.sqrt(variance);
  const least = Math.max(0, Math.floor(mean - 10 * spread));
  return (
    least +
    firstAtOrBelow((k) => Number(isBelow(least + k)), Math.min(2 ** 30, Math.ceil(40 * spread + 10)), 0)
  );
}
