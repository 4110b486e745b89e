/** Steps of 0.002 up to 1, since over-cautious curves need a τ far above α, and finer ones near 0 for a small α. */
export const tauGrid: Float64Array = Float64Array.from(
  [
    { from: 0, to: 10, step: 1 },
    { from: 10, to: 100, step: 10 },
    { from: 100, to: 1_000, step: 50 },
    { from: 1_000, to: 20_000, step: 100 },
    { from: 20_000, to: 100_000, step: 200 },
  ].flatMap(({ from, to, step }) =>
    Array.from({ length: (to - from) / step }, (_, k) => (from + k * step) / 100_000),
  ),
);

/**
 * With one more, so small that every bound is the first time of the grid. That is the sample's least time, whose
 * coverage rests on no fit, and it is all that about 30 rows can support.
 */
export const crossFitTaus: Float64Array = Float64Array.of(0, 1e-20, ...tauGrid.subarray(1));

/** Fewer, since there are many landmarks: fine around α, and around the 2α that an interval with one end needs. */
export function landmarkTaus(alpha: number): Float64Array {
  const taus = [0, alpha / 300, alpha / 100];
  for (let tau = alpha / 30; tau < 1; tau = tau < 2.2 * alpha ? tau + alpha / 30 : 1.15 * tau)
    taus.push(Number(tau.toPrecision(3)));
  return Float64Array.from(taus.filter((tau) => tau < 1));
}

/** The candidates up to `most`, which is one too unless it is 1. */
export function upTo(taus: Float64Array, most: number): Float64Array {
  return most < 1 ? Float64Array.of(...taus.filter((tau) => tau < most), most) : taus;
}
