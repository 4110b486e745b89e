import { countBelow, normalQuantile, normalTail } from "@tcsurv/core/numerics";

/** The distribution of one row's event time or censoring time. */
export interface Law {
  /** P(time > t). */
  survival(time: number): number;
  /** The time by which this share has gone. */
  quantile(share: number): number;
}

/** A time whose logarithm is normal. */
export function lognormalLaw(mean: number, spread: number): Law {
  return {
    survival: (time) => (time > 0 ? normalTail((Math.log(time) - mean) / spread) : 1),
    quantile: (share) => Math.exp(mean + spread * normalQuantile(share)),
  };
}

/** A time with a constant hazard. */
export function exponentialLaw(rate: number): Law {
  return {
    survival: (time) => Math.exp(-rate * Math.max(0, time)),
    quantile: (share) => -Math.log1p(-share) / rate,
  };
}

export function uniformLaw(last: number): Law {
  return { survival: (time) => Math.max(0, Math.min(1, 1 - time / last)), quantile: (share) => share * last };
}

/** The law of a time that is rounded up to a whole number. */
export function roundedUp({ survival, quantile }: Law): Law {
  return { survival: (time) => survival(Math.floor(time)), quantile: (share) => Math.ceil(quantile(share)) };
}

/** A hazard that starts at `rate` and grows by the factor exp(`growth`) in each unit of time. */
export function gompertzLaw(rate: number, growth: number): Law {
  return {
    survival: (time) => Math.exp((-rate * Math.expm1(growth * Math.max(0, time))) / growth),
    quantile: (share) => Math.log1p((-growth * Math.log1p(-share)) / rate) / growth,
  };
}

/** A time of 1, 2, … up to `last`, with this chance of ending at each. */
export function discreteLaw(hazardAt: (time: number) => number, last: number): Law {
  const ended = new Float64Array(last + 1);
  for (let t = 1; t <= last; t++) ended[t] = t < last ? 1 - (1 - ended[t - 1]) * (1 - hazardAt(t)) : 1;
  return {
    survival: (time) => 1 - ended[Math.max(0, Math.min(last, Math.floor(time)))],
    quantile: (share) => countBelow(ended, share),
  };
}

export const never: Law = { survival: () => 1, quantile: () => Infinity };
