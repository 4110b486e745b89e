import { normalLogDensity, normalLogTail, normalTail } from "@tcsurv/core/numerics";

/** A row's log-likelihood as a function of its standardised residual z, and its first two derivatives. */
export interface Term {
  value: number;
  slope: number;
  curvature: number;
}

/** The law of ε in ln T = μ + σ ε. */
export interface ErrorDistribution {
  survival(z: number): number;
  /** The same for many, in place. */
  survivals(z: Float64Array): void;
  /** Writes the log-density (for an event) or the log-survival (for a censored row) into `term`. */
  term(z: number, event: number, term: Term): void;
}

const extremeValue: ErrorDistribution = {
  survival: (z) => Math.exp(-Math.exp(z)),
  survivals(z) {
    for (let i = 0; i < z.length; i++) z[i] = extremeValue.survival(z[i]);
  },
  term(z, event, term) {
    const hazard = Math.exp(z);
    term.value = event * z - hazard;
    term.slope = event - hazard;
    term.curvature = -hazard;
  },
};

const normal: ErrorDistribution = {
  survival: normalTail,
  survivals(z) {
    for (let i = 0; i < z.length; i++) z[i] = normalTail(z[i]);
  },
  term(z, event, term) {
    if (event) {
      term.value = normalLogDensity(z);
      term.slope = -z;
      term.curvature = -1;
      return;
    }
    term.value = normalLogTail(z);
    // Far out, the hazard is z plus a sliver that subtraction would lose.
    const hazard = z < 100 ? Math.exp(normalLogDensity(z) - term.value) : z + 1 / (z + 2 / (z + 3 / z));
    term.slope = -hazard;
    term.curvature = -hazard * (z < 100 ? hazard - z : 1 / (z + 2 / (z + 3 / z)));
  },
};

const logistic: ErrorDistribution = {
  survival: (z) => 1 / (1 + Math.exp(z)),
  survivals(z) {
    for (let i = 0; i < z.length; i++) z[i] = logistic.survival(z[i]);
  },
  term(z, event, term) {
    const small = Math.exp(-Math.abs(z));
    const failed = (z > 0 ? 1 : small) / (1 + small);
    term.value = event * z - (1 + event) * (Math.max(z, 0) + Math.log1p(small));
    term.slope = event - (1 + event) * failed;
    term.curvature = (-(1 + event) * small) / (1 + small) ** 2;
  },
};

export type Family = "weibull" | "exponential" | "lognormal" | "loglogistic";

export const distributions: Record<Family, ErrorDistribution> = {
  weibull: extremeValue,
  exponential: extremeValue,
  lognormal: normal,
  loglogistic: logistic,
};
