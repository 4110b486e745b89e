import { workingLearners } from "./failures.ts";
import type { Side } from "./library.ts";
import type { Blend, Loss } from "./loss.ts";
import type { Plan } from "./plan.ts";
import { equalWeights, minimiseOnSimplex } from "./simplex.ts";
import { lossOf, SquaredError } from "./squared-error.ts";

const mostRounds = 20;
const tolerance = 1e-5;

/** The squared error of Westling, Luedtke, Gilbert and Carone, in which each curve weights the other's targets. */
export function westlingLoss(
  sides: readonly Side[],
  { scored, grid }: Plan,
  censoringIsKnown: boolean,
): Loss {
  const errors = sides.map(({ data, names }) => new SquaredError(data, scored, grid, names.length));
  return {
    grids: sides.map(() => grid),
    add: (side, start, end, curves) => errors[side].add(start, end, curves),
    minimise: (withoutFold) => alternate(sides, errors, censoringIsKnown, withoutFold),
  };
}

/** Fits the weights of S given G and of G given S, in turn, until both settle. */
function alternate(
  sides: readonly Side[],
  errors: readonly SquaredError[],
  censoringIsKnown: boolean,
  withoutFold?: number,
): { blends: Blend[]; settled: boolean } {
  const allowed = sides.map(workingLearners);
  const blends: Blend[] = sides.map(({ names }, s) => ({
    weights: equalWeights(names.length, allowed[s]),
    losses: [],
    loss: null,
  }));
  for (let round = 0; round < mostRounds; round++) {
    let change = 0;
    sides.forEach(({ curve, names }, s) => {
      const observed = curve === "censoring" && censoringIsKnown;
      const quadratic = errors[s].quadratic(
        observed ? undefined : errors[1 - s].atOwnTimes(blends[1 - s].weights),
        withoutFold,
      );
      const weights = minimiseOnSimplex(quadratic, allowed[s]);
      change = Math.max(change, ...weights.map((weight, k) => Math.abs(weight - blends[s].weights[k])));
      const alone = (k: number): number => lossOf(quadratic, equalWeights(names.length, [k]));
      blends[s] = {
        weights,
        loss: lossOf(quadratic, weights),
        losses: names.map((_, k) => (allowed[s].includes(k) ? alone(k) : null)),
      };
    });
    if (change < tolerance) return { blends, settled: true };
  }
  return { blends, settled: false };
}
