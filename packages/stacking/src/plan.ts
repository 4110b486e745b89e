import { type SurvivalData, TcsurvError } from "@tcsurv/core";
import { eventCount, makeFolds, quantileGrid } from "@tcsurv/core/data";
import { deriveSeed, gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, quantile, subsample, withLazy } from "@tcsurv/core/support";

/** The held-out rows that are scored, and their weights in the loss. */
export interface Scored {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
}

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
  /** What each held-out row stands for, whether or not it is scored. */
  readonly weights: Float64Array;
  readonly grid: Float64Array;
}

/** With more rows than this, a fit on four fifths of them is as like the final one as need be. */
const tenFoldRows = 600;
const gridSize = 64;
/** Beyond this quantile of the observed times, the targets rest on too few rows. */
const lastQuantile = 0.9;

/** The most rows that are held out, unless more are to be scored. */
const mostHeldOut = 20_000;
/** Large data is held out a fold at a time, until this many of its rows, its events and its clusters are. */
const enoughRows = 10_000;
const enoughEvents = 500;
const enoughClusters = 4000;

export interface PlanOptions {
  readonly folds?: number | ArrayLike<number>;
  readonly scoredRows: number;
  readonly seed: number;
}

/** For choosing weights: only the scored rows are held out. */
export function planFor(data: SurvivalData, options: PlanOptions): Plan {
  const weights = sampleWeights(data, range(data.time.length), options.scoredRows, "scored", options.seed);
  return planOf(data, labelsFor(data, options), weights, weights);
}

/**
 * For calibrating too, which takes `ample` rows for each promise where there are so many. On large data a few folds
 * hold enough, and the others are never fitted.
 */
export function crossFitPlanFor(data: CaseData, options: PlanOptions, ample: number): Plan {
  const { scoredRows, seed } = options;
  const share = shareNeeded(data, Math.max(ample, scoredRows > mostHeldOut ? scoredRows : enoughRows), ample);
  // One fold of twice what is needed leaves all the other rows to train on.
  const folds = options.folds ?? (share < 0.1 ? Math.floor(0.5 / share) : undefined);
  const labels = labelsFor(data, { ...options, folds });
  const most = Math.max(mostHeldOut, scoredRows, ample);
  let rows = range(data.time.length);
  // Folds that the user chose need not be alike.
  if (typeof options.folds !== "object") {
    const needed = Math.ceil(share * new Set(labels as Int32Array).size);
    rows = rows.filter((row) => labels[row] < needed);
  }
  const weights = new Float64Array(data.time.length);
  // A small group gets more than its share, since its promise rests on its own rows.
  const groups = data.groups ? [...groupRows(gather(data.groups, rows)).values()] : [];
  for (const members of groups.length > 1 ? groups.map((places) => gather(rows, places)) : [rows]) {
    const size = Math.ceil(most * Math.max(members.length / rows.length, 0.5 / (groups.length || 1)));
    sampleWeights(data, members, Math.max(size, ample), "held out", seed, weights);
  }
  const heldOut = rows.filter((row) => weights[row] > 0);
  const scoring = sampleWeights({ ...data, weights }, heldOut, scoredRows, "scored", seed);
  const plan = planOf(data, labels, weights, scoring);
  return { ...plan, folds: plan.folds.filter(({ start, end }) => end > start) };
}

function shareNeeded(data: CaseData, rows: number, ample: number): number {
  const { time, clusters, groups } = data;
  const sizesOf = (labels: Int32Array): number[] =>
    Array.from(groupRows(labels).values(), ({ length }) => length);
  return Math.max(
    // A sample of lots would be worth only that many cases.
    data.counts ? 1 : rows / time.length,
    enoughEvents / eventCount(data),
    // Over the effective number of clusters, which is small if a few are huge.
    clusters ? (enoughClusters * sum(sizesOf(clusters).map((size) => size ** 2))) / time.length ** 2 : 0,
    groups ? ample / sizesOf(groups).reduce((a, b) => Math.min(a, b)) : 0,
  );
}

function labelsFor(data: SurvivalData, { folds, seed }: PlanOptions): ArrayLike<number> {
  if (typeof folds === "object") return validatedFolds(data, folds);
  return makeFolds(data, folds ?? (data.time.length <= tenFoldRows ? 10 : 5), deriveSeed(seed, "folds"));
}

function planOf(
  data: SurvivalData,
  labels: ArrayLike<number>,
  weights: Float64Array,
  scoring: Float64Array,
): Plan {
  const groups = groupRows(labels);
  if (groups.size < 2) {
    throw new TcsurvError(
      "too-few-rows",
      "Cross-validation needs at least two folds, and so two rows or clusters. Add data.",
    );
  }
  const heldOut = [...groups.values()].map((members) => members.filter((row) => weights[row] > 0));
  const rows = Int32Array.from(heldOut.flat());
  let end = 0;
  return {
    folds: [...groups.keys()].map((label, f) => {
      end += heldOut[f].length;
      // On large data most folds are never fitted.
      return withLazy({ start: end - heldOut[f].length, end }, "trainingRows", () =>
        range(labels.length).filter((row) => labels[row] !== label),
      );
    }),
    scored: { rows, weights: gather(scoring, rows) },
    weights: gather(weights, rows),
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

/** The case weights of the given rows; if they are too many, of a sample of the events and of the censored, scaled up. */
function sampleWeights(
  data: SurvivalData,
  rows: Int32Array,
  most: number,
  purpose: string,
  seed: number,
  scaled: Float64Array = new Float64Array(data.time.length),
): Float64Array {
  for (const places of groupRows(gather(data.event, rows)).values()) {
    const size = Math.max(Math.ceil(most / 2), most - (rows.length - places.length));
    const sample = subsample(data, gather(rows, places), size, purpose, seed);
    for (const [i, row] of sample.rows.entries()) scaled[row] = sample.weights[i];
  }
  return scaled;
}

function validatedFolds({ time, clusters }: SurvivalData, folds: ArrayLike<number>): ArrayLike<number> {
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
