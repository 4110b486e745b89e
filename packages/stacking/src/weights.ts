import { survivors } from "./failures.ts";
import type { Side } from "./library.ts";
import { type Loss, riskOf } from "./loss.ts";
import { minimiseOnSimplex } from "./simplex.ts";

export interface Blend {
  readonly weights: Float64Array;
  /** Each learner's cross-validated risk, and the stack's. Null if there was no cross-validation. */
  readonly risks: readonly (number | null)[];
  readonly risk: number | null;
}

const mostRounds = 20;
const tolerance = 1e-5;

/** Fits the weights of S given G and of G given S, in turn, until both settle. */
export function alternate(
  sides: readonly Side[],
  losses: readonly Loss[],
  censoringIsKnown: boolean,
  withoutFold?: number,
): { blends: Blend[]; settled: boolean } {
  const allowed = sides.map(survivors);
  const blends: Blend[] = sides.map(({ names }, s) => ({
    weights: Float64Array.from(names, (_, k) => Number(allowed[s].includes(k)) / allowed[s].length),
    risks: [],
    risk: null,
  }));
  for (let round = 0; round < mostRounds; round++) {
    let change = 0;
    sides.forEach(({ curve, names }, s) => {
      const observed = curve === "censoring" && censoringIsKnown;
      const quadratic = losses[s].quadratic(
        observed ? undefined : losses[1 - s].atOwnTimes(blends[1 - s].weights),
        withoutFold,
      );
      const weights = minimiseOnSimplex(quadratic, allowed[s]);
      change = Math.max(change, ...weights.map((weight, k) => Math.abs(weight - blends[s].weights[k])));
      const alone = (k: number): number =>
        riskOf(quadratic, new Float64Array(names.length).fill(1, k, k + 1));
      blends[s] = {
        weights,
        risk: riskOf(quadratic, weights),
        risks: names.map((_, k) => (allowed[s].includes(k) ? alone(k) : null)),
      };
    });
    if (change < tolerance) return { blends, settled: true };
  }
  return { blends, settled: false };
}
