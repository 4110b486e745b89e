import type { SurvivalData } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";

/** The outcomes of the rows that are searched for leaks. */
export interface Observed extends Pick<SurvivalData, "time" | "event"> {
  /** One row of each cluster, for tests that count on chance. */
  readonly apart: Int32Array;
  /** With late entry, `time` counts from that, and these are the times on the study's own clock. */
  readonly entry?: Float64Array;
  readonly exit: Float64Array;
  /** In a dated file: the year in which each row began. */
  readonly years?: Float64Array;
  /** In a history: when each row's own stretch ends. */
  readonly ends?: Float64Array;
}

/** One column on those rows. */
export interface Suspect {
  readonly name: string;
  /** Each feature that it becomes. */
  readonly views: readonly Float64Array[];
  /** For a column of numbers: those, with NaN for a gap. */
  readonly amounts?: Float64Array;
  /** For a column with gaps: 1 where there is one. */
  readonly isMissing?: Float64Array;
}

export const fewestRows = 10;

/** The censored rows and then the events, of those that have an amount. */
export function byOutcome({ event }: Observed, amounts?: Float64Array): Int32Array[] {
  return [0, 1].map((kind) =>
    range(event.length).filter((row) => event[row] === kind && !Number.isNaN(amounts?.[row])),
  );
}

/** How many of a column's unit may make one of the time's. */
export const unitRatios: readonly number[] = [1, 7, 12, 30.44, 365.25, 1 / 7, 1 / 12, 1 / 30.44, 1 / 365.25];

/** The logarithm of the number of ways to part some rows into two sets of these sizes. */
export function logChoose(some: number, others: number): number {
  let total = 0;
  for (let k = 1; k <= Math.min(some, others); k++) total += Math.log((some + others + 1 - k) / k);
  return total;
}
