import type { SurvivalData } from "@tcsurv/core";
import { eventCount } from "@tcsurv/core/data";
import { countBelow, dot, range, sum } from "@tcsurv/core/numerics";
import type { Abilities } from "@tcsurv/core/support";
import { workingLearners } from "./failures.ts";
import type { Side } from "./library.ts";
import type { Blend, Loss } from "./loss.ts";
import type { Plan } from "./plan.ts";
import { equalWeights, minimiseOnSimplex, type Quadratic } from "./simplex.ts";

/** With fewer events in each, intervals would judge a curve by its steps, which in a forest or a Cox model are noise. */
const eventsPerInterval = 40;
const fewestIntervals = 6;
const mostIntervals = 32;
/** Two more end this far along the grid, since bounds lie in the early tail. */
const earlyEnds = [1 / 64, 1 / 32];
/** Half of this × Σ weights² is taken from the log-likelihood, which evens the weights out on small data. */
const shrinkage = 5;
/** A learner's chances are mixed with this much of the library's mean, so that one chance of 0 does not rule it out. */
const hedge = 0.01;
const mostSteps = 50;
const tolerance = 1e-7;

/** The chance that each learner gave to what each held-out row did, row by row, and the rows' weights. */
interface Chances {
  readonly values: Float64Array;
  readonly weights: Float64Array;
  readonly learners: number;
}

/** The held-out discrete-time likelihood, in a few intervals of time. Neither curve's needs the other curve. */
export function likelihoodLoss(sides: readonly Side[], { scored, grid, folds }: Plan): Loss {
  const tables = sides.map(({ names }) => new Float64Array(scored.rows.length * names.length));
  const grids = sides.map(({ data }) => intervalEnds(data, grid));
  return {
    grids,
    add(side, start, end, curves) {
      const { data } = sides[side];
      const ends = grids[side];
      curves.forEach((table, k) => {
        for (let i = start, at = 0; table && i < end; i++, at += ends.length + 1)
          tables[side][i * curves.length + k] = outcomeChance(data, scored.rows[i], ends, table, at);
      });
    },
    minimise(withoutFold) {
      const weights = scored.weights.slice();
      if (withoutFold !== undefined) weights.fill(0, folds[withoutFold].start, folds[withoutFold].end);
      const blends = sides.map((side, s) =>
        blend({ values: tables[s], weights, learners: side.names.length }, side),
      );
      return { blends, settled: true };
    },
  };
}

/** Where the intervals end: at some of the grid's times, the last among them. */
function intervalEnds(data: SurvivalData, grid: Float64Array): Float64Array {
  const even = Math.max(
    fewestIntervals,
    Math.min(mostIntervals, Math.round(eventCount(data) / eventsPerInterval)),
  );
  const shares = [...earlyEnds, ...Array.from(range(even), (b) => (b + 1) / even)];
  return Float64Array.from(new Set(shares.map((share) => grid[Math.ceil(share * grid.length - 1e-9) - 1])));
}

/**
 * For an event, the chance of its interval. For any other row, of lasting as long as it did, up to the last end.
 * The row's curve starts at `at` in the table.
 */
function outcomeChance(
  { time, event, weights }: SurvivalData,
  row: number,
  ends: Float64Array,
  table: Float64Array,
  at: number,
): number {
  // An event at time 0 says nothing of censoring, and there is no earlier time at which to ask for G.
  if (weights[row] === 0) return 1;
  const b = countBelow(ends, time[row]);
  if (b === ends.length) return table[at + b - 1];
  if (!event[row]) return table[at + ends.length];
  return Math.max(0, (b === 0 ? 1 : table[at + b - 1]) - table[at + b]);
}

function blend(raw: Chances, side: Side): Blend {
  const allowed = workingLearners(side);
  const { learners } = raw;
  let weights = equalWeights(learners, allowed);
  const chances = hedged(raw, weights);
  const total = sum(chances.weights);
  const penalty = total > 0 ? (shrinkage * dot(chances.weights, chances.weights)) / total ** 2 : 1;
  const penalties = Float64Array.from(
    side.learners,
    (learner) => penalty / ((learner as Abilities).countsAs ?? 1),
  );
  const objective = (at: Float64Array): number =>
    lossOf(chances, at) +
    dot(
      penalties,
      at.map((weight) => weight ** 2),
    ) /
      2;

  // Newton's method on the simplex, with halved steps until the objective falls.
  let least = objective(weights);
  for (let step = 0; step < mostSteps; step++) {
    const from = weights;
    let next = minimiseOnSimplex(expansion(chances, from, penalties), allowed);
    const isFar = (): boolean => next.some((weight, k) => Math.abs(weight - from[k]) > tolerance);
    let value = objective(next);
    while (value > least && isFar()) {
      next = next.map((weight, k) => (weight + from[k]) / 2);
      value = objective(next);
    }
    weights = next;
    least = value;
    if (!isFar()) break;
  }
  return {
    weights,
    loss: lossOf(chances, weights),
    losses: Array.from(weights, (_, k) =>
      allowed.includes(k) ? lossOf(chances, equalWeights(learners, [k])) : null,
    ),
  };
}

/** A row to which no learner gave any chance cannot tell them apart, so it gets 1 from each. */
function hedged(chances: Chances, equal: Float64Array): Chances {
  const values = chances.values.slice();
  for (let at = 0; at < values.length; at += chances.learners) {
    const row = values.subarray(at, at + chances.learners);
    const mean = dot(row, equal);
    for (let k = 0; k < row.length; k++) row[k] = mean > 1e-100 ? (1 - hedge) * row[k] + hedge * mean : 1;
  }
  return { ...chances, values };
}

function mixedChance({ values, learners }: Chances, row: number, weights: Float64Array): number {
  let chance = 0;
  for (let k = 0; k < learners; k++) chance += weights[k] * values[row * learners + k];
  return chance;
}

/** The mean of −ln chance. */
function lossOf(chances: Chances, weights: Float64Array): number {
  let loss = 0;
  for (let row = 0; row < chances.weights.length; row++)
    loss -= chances.weights[row] * Math.log(mixedChance(chances, row, weights));
  return loss / (sum(chances.weights) || 1);
}

/** Twice the objective to second order around `weights`, but for a constant: −2 ln r ≈ r² − 4r + 3 near r = 1. */
function expansion(chances: Chances, weights: Float64Array, penalties: Float64Array): Quadratic {
  const { values, learners } = chances;
  const gram = new Float64Array(learners * learners);
  const cross = new Float64Array(learners);
  const total = sum(chances.weights) || 1;
  for (let k = 0; k < learners; k++) gram[k * learners + k] = penalties[k];
  for (let row = 0, at = 0; row < chances.weights.length; row++, at += learners) {
    const chance = mixedChance(chances, row, weights);
    for (let k = 0; k < learners; k++) {
      const ratio = ((chances.weights[row] / total) * values[at + k]) / chance;
      cross[k] += 2 * ratio;
      const share = ratio / chance;
      for (let l = 0; l < learners; l++) gram[k * learners + l] += share * values[at + l];
    }
  }
  return { gram, cross, constant: 0 };
}
