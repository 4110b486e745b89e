import type { SurvivalData } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";

/** The outcomes of the rows that are searched for leaks. */
export interface Observed extends Pick<SurvivalData, "time" | "event"> {
  /** One row of each cluster, for tests that count on chance. */
  readonly apart: Int32Array;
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
