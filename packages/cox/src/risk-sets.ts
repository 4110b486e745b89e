import { type SurvivalData, selectRows } from "@tcsurv/core";
import { sweepRiskSets } from "@tcsurv/core/data";
import { countAtMost, order, range } from "@tcsurv/core/numerics";

export type Ties = "efron" | "breslow";

/** Rows in time order, with what the partial likelihood needs of each event. */
export interface RiskSets {
  readonly data: SurvivalData;
  /** Rows from `starts[k]` to `starts[k + 1]` share a time. */
  readonly starts: Int32Array;
  /** For an event: the mean weight of the events tied with it. 0 for a censored row. */
  readonly eventWeights: Float64Array;
  /** For an event: the share of its ties that Efron's rule takes to have left already. */
  readonly departed: Float64Array;
  /** Only with entry times. */
  readonly late?: LateEntry;
}

interface LateEntry {
  /** For each row, the index of the first distinct time at which it is at risk. */
  readonly firstSets: Int32Array;
  /** The rows from `entrants[starts[k]]` to before `entrants[starts[k + 1]]` are first at risk at the k-th time. */
  readonly entrants: Int32Array;
  readonly starts: Int32Array;
}

/** Who is at risk at each event time, worked out once for every evaluation of a likelihood. */
export function riskSets(unsorted: SurvivalData, ties: Ties): RiskSets {
  const data = selectRows(unsorted, order(unsorted.time));
  const { event } = data;
  const starts = [event.length];
  const eventWeights = new Float64Array(event.length);
  const departed = new Float64Array(event.length);
  sweepRiskSets(data, range(event.length), (start, end, failed) => {
    let events = 0;
    for (let row = start; row < end; row++) events += event[row];
    for (let row = start, rank = 0; row < end; row++) {
      if (!event[row]) continue;
      eventWeights[row] = failed / events;
      if (ties === "efron") departed[row] = rank++ / events;
    }
    starts.push(start);
  });
  const rising = Int32Array.from(starts).reverse();
  const times = Float64Array.from(rising.subarray(0, -1), (row) => data.time[row]);
  return { data, starts: rising, eventWeights, departed, late: data.entry && lateEntry(data.entry, times) };
}

function lateEntry(entry: Float64Array, times: Float64Array): LateEntry {
  const firstSets = Int32Array.from(entry, (time) => (time > 0 ? countAtMost(times, time) : 0));
  const starts = new Int32Array(times.length + 1);
  for (const k of firstSets) starts[k + 1]++;
  for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1];
  return { firstSets, entrants: order(firstSets), starts };
}

/**
 * Going back in time from the k-th risk set, the rows that had not entered before it. Undefined if that is all of
 * them, so that a sum over the set can start afresh, and lose its rounding.
 */
export function entrantsAt({ starts }: RiskSets, late: LateEntry, k: number): Int32Array | undefined {
  return late.starts[k] === starts[k]
    ? undefined
    : late.entrants.subarray(late.starts[k], late.starts[k + 1]);
}

export interface Hazards {
  readonly logLikelihood: number;
  /** Subtracted from the linear predictor so that no risk overflows. */
  readonly shift: number;
  /** Weight × exp(linear predictor − shift). */
  readonly risks: Float64Array;
  /** For an event: the total risk that it was drawn from. */
  readonly denominators: Float64Array;
  /** The baseline hazard's jump at each distinct time. */
  readonly jumps: Float64Array;
  /** Each row's expected weight of events. */
  readonly expected: Float64Array;
}

/** Everything in the partial likelihood that depends on the rows' linear predictors alone. O(n). */
export function hazardsAt(sets: RiskSets, predictor: Float64Array): Hazards {
  const { data, starts, eventWeights, departed, late } = sets;
  const { event, weights } = data;
  const rows = predictor.length;
  let shift = rows > 0 ? predictor[0] : 0;
  for (let row = 1; row < rows; row++) shift = Math.max(shift, predictor[row]);

  const risks = new Float64Array(rows);
  const denominators = new Float64Array(rows);
  const jumps = new Float64Array(starts.length - 1);
  const efronCorrections = new Float64Array(jumps.length);
  let logLikelihood = 0;
  let atRisk = 0;
  for (let k = jumps.length - 1; k >= 0; k--) {
    let tiedRisk = 0;
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      risks[row] = weights[row] * Math.exp(predictor[row] - shift);
      atRisk += risks[row];
      tiedRisk += event[row] * risks[row];
    }
    for (let row = starts[k]; row < starts[k + 1]; row++) {
      if (!event[row]) continue;
      const denominator = atRisk - departed[row] * tiedRisk;
      denominators[row] = denominator;
      logLikelihood += weights[row] * (predictor[row] - shift) - eventWeights[row] * Math.log(denominator);
      jumps[k] += eventWeights[row] / denominator;
      efronCorrections[k] += (departed[row] * eventWeights[row]) / denominator;
    }
    if (late)
      atRisk = Math.max(0, entrantsAt(sets, late, k)?.reduce((left, row) => left - risks[row], atRisk) ?? 0);
  }

  const expected = new Float64Array(rows);
  const before = new Float64Array(jumps.length + 1);
  for (let k = 0; k < jumps.length; k++) {
    before[k + 1] = before[k] + jumps[k];
    for (let row = starts[k]; row < starts[k + 1]; row++)
      expected[row] =
        risks[row] *
        (before[k + 1] - (late ? before[late.firstSets[row]] : 0) - event[row] * efronCorrections[k]);
  }
  return { logLikelihood, shift, risks, denominators, jumps, expected };
}

/** Observed less expected events: the gradient with respect to the linear predictor. */
export function martingaleResiduals({ data }: RiskSets, { expected }: Hazards): Float64Array {
  const residuals = new Float64Array(expected.length);
  for (let row = 0; row < residuals.length; row++)
    residuals[row] = data.weights[row] * data.event[row] - expected[row];
  return residuals;
}
