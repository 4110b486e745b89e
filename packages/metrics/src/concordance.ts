import { type SurvivalData, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { sweepRiskSets } from "@tcsurv/core/data";
import { countAtMost, order } from "@tcsurv/core/numerics";
import { checkData } from "@tcsurv/core/support";
import * as v from "valibot";
import { censoringWeights } from "./censoring-weights.ts";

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

function concordance(
  data: SurvivalData,
  risk: ArrayLike<number>,
  eventWeight: (row: number) => number,
): number | null {
  const { time, event, weights } = data;
  const later = new RiskTally(risk, time.length);
  const rows = order(time);
  let concordant = 0;
  let comparable = 0;
  sweepRiskSets(data, rows, (start, end) => {
    const tied = rows.subarray(start, end);
    // A row censored at an event's time outlasted it; two events at one time cannot be compared.
    for (const row of tied) if (!event[row]) later.add(row, weights[row]);
    for (const row of tied) {
      const weight = event[row] * weights[row] * eventWeight(row);
      concordant += weight * later.below(row);
      comparable += weight * later.total;
    }
    for (const row of tied) if (event[row]) later.add(row, weights[row]);
  });
  return comparable > 0 ? concordant / comparable : null;
}

/** Of the pairs whose order is known, the share in which the higher risk ended first. Null if there is no such pair. */
export function harrellConcordance(data: SurvivalData, risk: ArrayLike<number>): number | null {
  checkData(data);
  return concordance(data, risk, () => 1);
}

/** The options of `unoConcordance`. */
export interface UnoOptions {
  /** Events after this time are not counted, as their weights grow large. By default all are. */
  readonly horizon?: number;
}

/** Concordance with pairs weighted by 1 / G², so that it does not depend on how much is censored. */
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

/** The chance that a row with the event by `time` has a higher risk than one that outlasts it. Null without both kinds. */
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
  const state = {
    ...data,
    weights,
    time: data.time.map((y) => Number(y > time)),
    event: data.event.map((_, row) => Number(data.time[row] <= time)),
  };
  return concordance(state, risk, () => 1);
}
