import { type SurvivalData, TcsurvError } from "@tcsurv/core";
import { makeFolds, quantileGrid } from "@tcsurv/core/data";
import { createRandom, deriveSeed, groupRows, range } from "@tcsurv/core/numerics";
import { quantile } from "@tcsurv/core/support";
import type { Scored } from "./loss.ts";

export interface Fold {
  readonly trainingRows: Int32Array;
  /** Its held-out rows are the scored rows from `start` to `end`. */
  readonly start: number;
  readonly end: number;
}

/** Which rows are held out when, and at which times they are scored. */
export interface Plan {
  readonly folds: Fold[];
  readonly scored: Scored;
  readonly grid: Float64Array;
}

const gridSize = 64;
/** Beyond this quantile of the observed times, the targets rest on too few rows. */
const lastQuantile = 0.9;

export function planFor(
  data: SurvivalData,
  folds: number | ArrayLike<number> | undefined,
  scoredRows: number,
  seed: number,
): Plan {
  const rows = data.time.length;
  const count = typeof folds === "object" ? undefined : (folds ?? (rows <= 20_000 ? 10 : 5));
  const labels = count
    ? makeFolds(data, count, deriveSeed(seed, "folds"))
    : checkedFolds(data, folds as ArrayLike<number>);
  const groups = groupRows(labels);
  if (groups.size < 2) {
    throw new TcsurvError(
      "too-few-rows",
      "Stacking needs at least two folds, and so two rows or clusters. Add data, or give one learner for each curve.",
    );
  }
  const weights = scoringWeights(data, scoredRows, deriveSeed(seed, "scored"));
  const heldOut = [...groups.values()].map((members) => members.filter((row) => weights[row] > 0));
  const scored = Int32Array.from(heldOut.flat());
  let end = 0;
  return {
    folds: [...groups.keys()].map((label, f) => {
      end += heldOut[f].length;
      return {
        trainingRows: range(rows).filter((row) => labels[row] !== label),
        start: end - heldOut[f].length,
        end,
      };
    }),
    scored: { rows: scored, weights: Float64Array.from(scored, (row) => weights[row]) },
    grid: gridFor(data),
  };
}

/** Quantiles follow the data into early times and ignore a heavy tail, as even spacing would not. */
function gridFor({ time, weights }: SurvivalData): Float64Array {
  const sorted = time.filter((_, row) => weights[row] > 0).sort();
  const last = quantile(sorted, lastQuantile);
  return quantileGrid(
    sorted.filter((t) => t <= last),
    gridSize,
  );
}

/** The case weights; on large data, those of a sample of the events and of the censored rows, scaled up. */
function scoringWeights({ event, weights }: SurvivalData, most: number, seed: number): Float64Array {
  if (event.length <= most) return weights;
  const random = createRandom(seed);
  const scaled = new Float64Array(event.length);
  for (const rows of groupRows(event).values()) {
    const count = Math.min(rows.length, Math.max(Math.ceil(most / 2), most - (event.length - rows.length)));
    for (const row of random.shuffle(rows, count).slice(0, count))
      scaled[row] = (weights[row] * rows.length) / count;
  }
  return scaled;
}

function checkedFolds({ time, clusters }: SurvivalData, folds: ArrayLike<number>): ArrayLike<number> {
  if (folds.length !== time.length || !Array.from(folds).every(Number.isInteger)) {
    throw new TcsurvError(
      "bad-option",
      `\`folds\` must be a count, or a whole number for each of the ${time.length} rows.`,
    );
  }
  for (const rows of groupRows(clusters ?? []).values()) {
    const stray = rows.find((row) => folds[row] !== folds[rows[0]]);
    if (stray !== undefined) {
      throw new TcsurvError(
        "bad-option",
        `\`folds\` separates rows ${rows[0] + 1} and ${stray + 1}, which share a cluster. Keep each cluster in one fold.`,
      );
    }
  }
  return folds;
}
