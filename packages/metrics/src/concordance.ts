import { type SurvivalData, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { sweepRiskSets } from "@tcsurv/core/data";
import { countAtMost, order, sum } from "@tcsurv/core/numerics";
import { checkData } from "@tcsurv/core/support";
import * as v from "valibot";
import { censoringWeights } from "./censoring-weights.ts";
import type { Statistic } from "./limits.ts";

/** Weights by risk, in a Fenwick tree: adding a row and comparing one with all others each cost O(log n). */
class RiskTally {
  total = 0;
  private readonly ranks: Int32Array;
  private readonly tree: Float64Array;

  constructor(risk: ArrayLike<number>, rows: number) {
    const sorted = Float64Array.from(risk).sort();
    if (sorted.length !== rows || sorted.some(Number.isNaN)) {
      throw new TcsurvError("bad-data", `Give one risk, never NaN, for each of the ${rows} rows.`);
    }
    this.ranks = Int32Array.from(risk, (value) => countAtMost(sorted, value));
    this.tree = new Float64Array(rows + 1);
  }

  add(row: number, weight: number): void {
    this.total += weight;
    for (let i = this.ranks[row]; i < this.tree.length; i += i & -i) this.tree[i] += weight;
  }

  /** The weight with a lower risk than this row's, and half of that with the same. */
  below(row: number): number {
    return (this.upTo(this.ranks[row] - 1) + this.upTo(this.ranks[row])) / 2;
  }

  private upTo(rank: number): number {
    let total = 0;
    for (let i = rank; i > 0; i -= i & -i) total += this.tree[i];
    return total;
  }
}

/** For each row, the weight of some pairs that it is in, and of those among them that the risks put in the right order. */
type Pairs = Record<"comparable" | "concordant", Float64Array>;

/** The rows that share each time, from the last time to the first. */
function tiedRows(data: SurvivalData): Int32Array[] {
  const rows = order(data.time);
  const ties: Int32Array[] = [];
  sweepRiskSets(data, rows, (start, end) => ties.push(rows.subarray(start, end)));
  return ties;
}

/** The pairs in which each row ended first. */
function pairsAsFirst(
  { event, weights }: SurvivalData,
  risk: ArrayLike<number>,
  eventWeight: (row: number) => number,
  ties: readonly Int32Array[],
): Pairs {
  const later = new RiskTally(risk, event.length);
  const comparable = new Float64Array(event.length);
  const concordant = new Float64Array(event.length);
  for (const tied of ties) {
    // A row censored at an event's time outlasted it; two events at one time cannot be compared.
    for (const row of tied) if (!event[row]) later.add(row, weights[row]);
    for (const row of tied) {
      const weight = event[row] * weights[row] * eventWeight(row);
      concordant[row] = weight * later.below(row);
      comparable[row] = weight * later.total;
    }
    for (const row of tied) if (event[row]) later.add(row, weights[row]);
  }
  return { comparable, concordant };
}

function concordance(
  data: SurvivalData,
  risk: ArrayLike<number>,
  eventWeight: (row: number) => number,
): number | null {
  const { comparable, concordant } = pairsAsFirst(data, risk, eventWeight, tiedRows(data));
  return sum(comparable) > 0 ? sum(concordant) / sum(comparable) : null;
}

/** A concordance with each row's influence, which comes from every pair that it is in. */
export function concordanceStatistic(
  data: SurvivalData,
  risk: ArrayLike<number>,
  eventWeight: (row: number) => number = () => 1,
): Statistic | null {
  const { event, weights } = data;
  const ties = tiedRows(data);
  const { comparable, concordant } = pairsAsFirst(data, risk, eventWeight, ties);
  const total = sum(comparable);
  if (!(total > 0)) return null;
  const estimate = sum(concordant) / total;
  const earlier = new RiskTally(risk, event.length);
  const addAsSecond = (row: number): void => {
    comparable[row] += weights[row] * earlier.total;
    concordant[row] += weights[row] * (earlier.total - earlier.below(row));
  };
  for (const tied of ties.toReversed()) {
    for (const row of tied) if (event[row]) addAsSecond(row);
    for (const row of tied) if (event[row]) earlier.add(row, weights[row] * eventWeight(row));
    for (const row of tied) if (!event[row]) addAsSecond(row);
  }
  return {
    estimate,
    influence: concordant.map((right, row) => (right - estimate * comparable[row]) / total),
  };
}

/**
 * Harrell's C-index: of the pairs whose order is known, the share in which the higher risk ended first. Null if
 * there is no such pair.
 */
export function harrellConcordance(data: SurvivalData, risk: ArrayLike<number>): number | null {
  checkData(data);
  return concordance(data, risk, () => 1);
}

/** The options of `unoConcordance`. */
export interface UnoOptions {
  /** Events after this time are not counted, as their weights grow large. By default all are. */
  readonly horizon?: number;
}

/**
 * Uno's C-index: concordance with pairs weighted by 1 / G² (IPCW), so that it does not depend on how much is
 * censored.
 */
export function unoConcordance(
  data: SurvivalData,
  risk: ArrayLike<number>,
  options: UnoOptions = {},
): number | null {
  const { horizon = Infinity } = parseOptions(
    "unoConcordance",
    { horizon: v.optional(fields.nonNegative) },
    options,
  );
  const { own } = censoringWeights(data);
  return concordance(data, risk, (row) => (data.time[row] <= horizon ? own[row] ** 2 : 0));
}

/**
 * The cumulative/dynamic AUC: the chance that a row with the event by `time` has a higher risk than one that
 * outlasts it. Null without both kinds.
 */
export function timeDependentAuc(data: SurvivalData, risk: ArrayLike<number>, time: number): number | null {
  return aucWith(censoringWeights(data).at(time), data, risk, time);
}

export function aucWith(
  weights: Float64Array | null,
  data: SurvivalData,
  risk: ArrayLike<number>,
  time: number,
): number | null {
  if (!weights) return null;
  const hadEvent = data.event.map((happened, row) => (data.time[row] <= time ? happened : 0));
  return concordance(casesAndControls(data, hadEvent, weights), risk, () => 1);
}

/** Rows whose concordance is the AUC: each case ends before every control. */
export function casesAndControls(
  data: SurvivalData,
  isCase: Uint8Array,
  weights: Float64Array,
): SurvivalData {
  return { ...data, weights, time: Float64Array.from(isCase, (one) => 1 - one), event: isCase };
}
