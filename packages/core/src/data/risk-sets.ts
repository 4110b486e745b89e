/** What decides who is at risk when. `SurvivalData` is one such. */
export interface TimedRows {
  readonly time: ArrayLike<number>;
  readonly event: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  /** A row is at risk only after this, which must be before its time. By default from the start, which 0 is too if no entry is earlier. */
  readonly entry?: ArrayLike<number>;
}

/**
 * Told of one distinct time. The rows from `ordered[start]` to `ordered[end − 1]` leave then. Of the weight
 * at risk, `failed` has the event and `spared` survives it; a row censored at that time is among the survivors.
 */
export type RiskSetVisitor = (start: number, end: number, failed: number, spared: number) => void;

/**
 * Visits the risk set at each distinct time of the rows in `ordered`, which are in order of time. It goes from
 * the last time to the first, so that without entry times the weight at risk is a sum and never a difference.
 */
export function sweepRiskSets(
  { time, event, weights, entry }: TimedRows,
  ordered: Int32Array,
  visit: RiskSetVisitor,
): void {
  const entrants = entry && ordered.toSorted((a, b) => entry[a] - entry[b]);
  let entered = ordered.length;
  let survivors = 0;
  for (let end = ordered.length, start = end; end > 0; end = start) {
    const now = time[ordered[end - 1]];
    if (entry && entrants) {
      const from = now === 0 && entry[entrants[0]] === 0 ? Number.MIN_VALUE : now;
      while (entered > 0 && entry[entrants[entered - 1]] >= from) survivors -= weights[entrants[--entered]];
      // No later row is left, so anything that remains of the subtractions is rounding.
      if (entered === end) survivors = 0;
    }
    let failed = 0;
    for (; start > 0 && time[ordered[start - 1]] === now; start--) {
      const row = ordered[start - 1];
      failed += weights[row] * event[row];
      survivors += weights[row] * (1 - event[row]);
    }
    visit(start, end, failed, survivors);
    survivors += failed;
  }
}
