import type { CaseData } from "@tcsurv/core/support";

/** Rows with no entry times, and what is known of each. */
export interface RiskRows extends CaseData {
  /** The model's, by the horizon. */
  readonly risk: Float64Array;
  /** With competing events: its time in `withoutCompeting`. */
  readonly subdistributionTime?: Float64Array;
  /** Its G just before its own time or the horizon, whichever is first, from a fit that uses the features. */
  readonly chanceObserved?: Float64Array;
}

/**
 * The rows as they stood at the horizon, with those known to have outlasted it moved past it. One that was censored at that
 * very time is among them, so the horizon may be where all follow-up ends.
 */
export function censoredAt(data: RiskRows, horizon: number): RiskRows {
  const { time, event, competed } = data;
  const hasEnded = (row: number): boolean => time[row] <= horizon && Boolean(event[row] || competed?.[row]);
  return {
    ...data,
    time: time.map((y, row) => (y < horizon || hasEnded(row) ? y : 2 * horizon + 1)),
    event: event.map((happened, row) => (hasEnded(row) ? happened : 0)),
    competed: competed?.map((happened, row) => (hasEnded(row) ? happened : 0)),
    censoringTime: undefined,
  };
}

/** Some weights, kept only for the rows with the event. */
export const ofEvents = ({ event }: CaseData, weights: Float64Array): Float64Array =>
  weights.map((weight, row) => weight * event[row]);
